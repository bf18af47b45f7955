package dev.edgegateway.converge.observed;

import dev.edgegateway.model.HelperReport;
import dev.edgegateway.model.PortRanges;
import java.util.List;

/**
 * What a host's kernel can forward, and what it does.
 *
 * @param missing the programs that it lacks for that
 * @param allowed the UDP ports that this login may forward. There are none if host-setup gave it none.
 * @param forwards those that were loaded last, in the form of a release's file
 * @param intact whether the kernel's table is still what that load made it
 */
public record KernelState(
        List<String> missing,
        PortRanges allowed,
        boolean routesV4,
        boolean routesV6,
        String forwards,
        boolean intact,
        HelperReport helper) {
    public static final KernelState NONE = new KernelState(
            List.of(),
            PortRanges.NONE,
            false,
            false,
            "",
            true,
            HelperReport.of(HelperReport.Version.NONE, PortRanges.NONE));
}
