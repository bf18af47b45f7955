package dev.edgegateway.host;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Release;
import dev.edgegateway.render.ConfigRenderer;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;

/** Sends a shipment, and records and reports what came of it. */
final class Delivery {
    private static final Set<Reason> CONFIG_AT_FAULT =
            Set.of(Reason.CONFIG_INVALID, Reason.PORT_IN_USE, Reason.ADDRESS_MISSING, Reason.RELOAD_FAILED);

    private final String name;
    private final HostView view;
    private final Configs configs;
    private final Releases releases;
    private final HostListener listener;
    private Release.File storedMap = Release.File.of("");
    private boolean unconfirmed;
    private long lastPlanShipped;

    Delivery(String name, HostView view, Configs configs, Releases releases, HostListener listener) {
        this.releases = releases;
        this.name = name;
        this.view = view;
        this.configs = configs;
        this.listener = listener;
    }

    /** Whether the runtime API failed to take the stored names, so that they need a reload. */
    boolean isUnconfirmed() {
        return unconfirmed;
    }

    Progress deliver(Connection host, Shipment shipment, Assignment job) throws IOException {
        Release release = shipment.release();
        if (shipment.how() == Shipment.How.NOTHING) {
            lastPlanShipped = job.plannedAt();
            return settle(shipment);
        }
        long began = System.nanoTime();
        Optional<MapChanges> changes = view.namesAt(shipment.seen().revision())
                .filter(before -> shipment.how() == Shipment.How.NAMES && shipment.mapIsIntact())
                .map(before -> releases.changes(before, release.names()));
        view.forget();
        Message reply = shipment.send(host, changes.flatMap(MapChanges::steps), storedMap);
        String failure = Failures.kindOf(reply);
        if (failure.equals(Failures.STALE)) {
            return new Progress.Again();
        }
        unconfirmed = failure.equals(Failures.UNCONFIRMED);
        if (unconfirmed) {
            listener.notice(
                    name,
                    Notice.warning(
                            "RuntimeUpdateFailed",
                            "the runtime API did not confirm the names, so they go live by a reload"));
            return new Progress.Again();
        }
        Problem problem = failure.isEmpty()
                ? null
                : Failures.problem(reply, release.config().text());
        long ended = System.nanoTime();
        listener.applied(
                name,
                new HostListener.Apply(
                        shipment.how().word(),
                        release.revision(),
                        changes.map(MapChanges::summary)
                                .filter(summary -> !summary.isEmpty())
                                .orElse(release.names().size()
                                        + (release.names().size() == 1 ? " name" : " names")),
                        problem,
                        Duration.ofNanos(ended - began),
                        Duration.ofNanos(job.plannedAt() == lastPlanShipped ? 0 : ended - job.plannedAt())));
        lastPlanShipped = job.plannedAt();
        if (problem != null) {
            if (!CONFIG_AT_FAULT.contains(problem.reason())) {
                return new Progress.Done(problem);
            }
            configs.reject(
                    release.config(), problem, shipment.seen(), job.policy().resync());
            return new Progress.Again();
        }
        announce(shipment, job, reply);
        if (shipment.how() != Shipment.How.NAMES) {
            // The next round reads the new process back.
            return new Progress.Again();
        }
        view.assume(shipment.seen().after(release, shipment.state(), reply.get("stamp")));
        return settle(shipment);
    }

    private Progress settle(Shipment shipment) {
        Release release = shipment.release();
        storedMap = release.file(Release.MAP);
        if (configs.served(release.config())) {
            ConfigRenderer.caveat(release.config()).ifPresent(notice -> listener.notice(name, notice));
        }
        if (shipment.seen().isRunning()) {
            view.serves(release.revision(), release.names());
        } else {
            view.servesNothing();
        }
        return new Progress.Done(null);
    }

    private void announce(Shipment shipment, Assignment job, Message reply) {
        Observation before = shipment.seen();
        if (Ownership.isAdoption(before, job.policy())
                && !(before.state().owner().isEmpty() && view.hasServed())) {
            listener.notice(
                    name,
                    Notice.normal(
                            "Adopted",
                            before.state().owner().isEmpty()
                                    ? "took over its config; the original is in edgegateway-original"
                                    : "took it over from "
                                            + Problem.quote(before.state().owner())));
        } else if (shipment.how() != Shipment.How.STORE) {
            shipment.drift().repaired(reply.get("copies")).ifPresent(notice -> listener.notice(name, notice));
        }
    }
}
