package dev.edgegateway.model;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What the helper that keeps a host's kernel table says of that host. The helper of version 0.1 says nothing.
 *
 * @param tcpPorts those that root lets this login forward
 * @param trackedPercent how full the kernel's table of connections is
 * @param taken the ports that the host's owner forwards by DNAT
 * @param keepsSource for each Node that has answered, whether its answers come back through the host, so that the
 *     client's address can stay in the packets
 * @param passing the Nodes that pass each check, by its name in the helper's input
 */
public record HelperReport(
        Version version,
        PortRanges tcpPorts,
        PortRanges sshPorts,
        int trackedPercent,
        List<Taken> taken,
        Map<IpAddress, Boolean> keepsSource,
        Map<String, Set<IpAddress>> passing,
        List<Blocked> blocked) {
    public enum Version {
        /** The host has no helper, and only root can install one. */
        NONE,
        /** The helper forwards only UDP and checks no server. Only root can renew it. */
        OLD,
        /** The operator is root, and installs the current helper before it loads anything. */
        DUE,
        CURRENT
    }

    public record Taken(ServicePort.Protocol protocol, IpAddress address, PortRanges ports) {}

    /** @param command what root has to run, so that packets get through this forward */
    public record Blocked(ServicePort port, IpAddress address, boolean byFirewall, String command) {}

    /** The report of a helper that has found nothing. */
    public static HelperReport of(Version version, PortRanges tcpPorts) {
        return new HelperReport(version, tcpPorts, PortRanges.NONE, 0, List.of(), Map.of(), Map.of(), List.of());
    }

    /** Whether the helper takes TCP, shares a port between addresses, and checks the Nodes itself. */
    public boolean isCurrent() {
        return version == Version.CURRENT || version == Version.DUE;
    }

    public boolean allowsTcp(Port port) {
        return isCurrent() && tcpPorts.has(port) && !sshPorts.has(port);
    }

    /** The Nodes that say on this port that they have a Pod. It is empty if the helper does not ask there. */
    public Optional<Set<IpAddress>> passing(Port healthPort) {
        return Optional.ofNullable(passing.get(KernelForward.httpCheck(healthPort)));
    }

    public List<Blocked> blocking(Grant grant) {
        return blocked.stream()
                .filter(one -> one.port().equals(grant.port()) && grant.covers(one.address()))
                .toList();
    }
}
