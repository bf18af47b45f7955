package dev.edgegateway.allocation;

import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HelperReport;
import dev.edgegateway.model.Notice;
import java.util.ArrayList;
import java.util.List;

/** Warns of what may cost the traffic that a host's kernel forwards. */
public final class KernelWarnings {
    static final String RENEW =
            "To renew it, run `edgegateway init` for that host again, or the script of `edgegateway host-setup`.";

    private static final int NEARLY_FULL_PERCENT = 80;
    private static final Notice OUTDATED = Notice.warning(
            "HelperOutdated",
            "The edge's helper is old and checks no Node, so a dead one keeps its share of UDP while no operator runs. "
                    + RENEW);
    private static final Notice NEARLY_FULL = Notice.warning(
            "ConntrackNearlyFull",
            "Connection tracking on the edge is over " + NEARLY_FULL_PERCENT
                    + "% full, and a full kernel drops new connections on all ports. Raise net.netfilter.nf_conntrack_max there.");

    private KernelWarnings() {}

    /** There are none unless the kernel carries a port of these Services. */
    public static List<Notice> of(List<ExposedService> services, HelperReport helper) {
        List<Notice> warnings = new ArrayList<>();
        if (services.stream()
                .flatMap(service -> service.grants().stream())
                .anyMatch(grant -> grant.carrier() == Carrier.KERNEL || grant.leftKernel())) {
            if (helper.version() == HelperReport.Version.OLD) {
                warnings.add(OUTDATED);
            }
            if (helper.trackedPercent() >= NEARLY_FULL_PERCENT) {
                warnings.add(NEARLY_FULL);
            }
        }
        return warnings;
    }
}
