package dev.edgegateway.controller;

import dev.edgegateway.host.HostListener;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.report.Reports;
import dev.edgegateway.view.ObjectRef;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventBuilder;

/** Passes on what one gateway's workers say: to the log, the metrics, Events and status. */
record HostReports(ObjectRef gateway, Reports reports) implements HostListener {
    private static final Logger LOG = LoggerFactory.getLogger(HostReports.class);

    @Override
    public void changed() {
        reports.changed();
    }

    @Override
    public void notice(String host, Notice notice) {
        log(notice.warning() ? Level.WARN : Level.INFO, host)
                .addKeyValue("reason", notice.reason())
                .log("{}/{}: {}", gateway.name(), host, notice.message());

        reports.record(
                gateway, new Notice(notice.warning(), notice.reason(), "Host " + host + ": " + notice.message()));
    }

    @Override
    public void driftRepaired(String host) {
        reports.metrics().driftRepaired(gateway.name(), host);
    }

    @Override
    public void applied(String host, Apply apply) {
        reports.metrics().applied(gateway.name(), host, apply.kind(), apply.problem(), apply.sincePlanned());
        Problem problem = apply.problem();
        if (problem != null) {
            // Status and its Event give the cause once; this would repeat it at each retry.
            log(Level.DEBUG, host)
                    .log(
                            "{}/{}: {} {} failed: {}",
                            gateway.name(),
                            host,
                            apply.kind(),
                            apply.revision(),
                            problem.message());
            return;
        }
        log(Level.INFO, host)
                .addKeyValue("kind", apply.kind())
                .addKeyValue("revision", apply.revision())
                .addKeyValue("millis", apply.took().toMillis())
                .log(
                        "{}/{}: {} in {} ms: {} ({})",
                        gateway.name(),
                        host,
                        apply.kind(),
                        apply.took().toMillis(),
                        apply.summary(),
                        apply.revision());
        if (apply.kind().equals("reload")) {
            reports.record(
                    gateway,
                    Notice.normal(
                            "Reloaded",
                            "Host " + host + ": " + apply.summary() + ". HAProxy runs release " + apply.revision()));
        }
    }

    @Override
    public void refused(String host, long count) {
        reports.metrics().refused(gateway.name(), host, count);
    }

    /** The pairs become fields of a JSON line. */
    private LoggingEventBuilder log(Level level, String host) {
        return LOG.atLevel(level).addKeyValue("gateway", gateway.name()).addKeyValue("host", host);
    }
}
