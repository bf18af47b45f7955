package dev.edgegateway.cli.init;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.ListenerSection;
import dev.edgegateway.cli.init.HostSurvey.Config;
import dev.edgegateway.cli.init.HostSurvey.Listener;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What on a host keeps init from going on, or should make its user think. Each says the next step to take. */
final class HostObstacles {
    private static final int HTTP_PORT = 80;
    private static final ObjectMapper JSON = new ObjectMapper();

    private final HostSurvey host;
    private final Placement placement;
    private final JsonNode spec;

    private record Wanted(String field, int port, List<IpAddress> addresses) {}

    HostObstacles(HostSurvey host, Placement placement) {
        this.host = host;
        this.placement = placement;
        spec = placement.gateway().map(gateway -> gateway.path("spec")).orElse(MissingNode.getInstance());
    }

    List<String> faults(String ownerId) {
        List<String> faults = new ArrayList<>();
        if (!host.systemd() || !host.canHaveHaproxy()) {
            faults.add("the host lacks " + (host.systemd() ? "apt" : "systemd")
                    + ", and init prepares only Debian and Proxmox VE. For other hosts, see docs/reference/hosts.md.");
        }
        if (host.hostKeys().isEmpty()) {
            faults.add("the host has no public key in /etc/ssh. Run ssh-keygen -A there, and restart sshd.");
        }
        if (host.config() == Config.FOREIGN) {
            faults.add("the host's /etc/haproxy/haproxy.cfg is someone's own config. To take over what it serves,"
                    + " follow docs/guides/migration.md. If it is of no use, move it away and run this again.");
        }
        if (!host.owner().isEmpty()
                && !host.owner().equals(ownerId)
                && !spec.path("adopt").asBoolean()) {
            faults.add("the host belongs to the gateway " + Problem.quote(host.owner())
                    + ". If this cluster replaces that one, apply the gateway with that as its ownerId, and run this"
                    + " again. To start afresh, run the script of edgegateway host-setup --undo on the host.");
        }
        wanted().forEach(wanted -> host.listeners().stream()
                .filter(listener -> isInTheWay(listener, wanted))
                .findFirst()
                .ifPresent(listener -> faults.add("port " + wanted.port() + " of the host is taken by "
                        + listener.program() + ". Stop that program, or first apply a gateway that has another "
                        + wanted.field() + ".port. Then run this again.")));
        return faults;
    }

    Optional<String> proxmoxWarning() {
        if (!host.proxmox()
                || wanted().noneMatch(wanted -> wanted.field().equals("http") && wanted.port() == HTTP_PORT)) {
            return Optional.empty();
        }
        // A domain that names no plugin gets the one called standalone.
        boolean standalone = host.proxmoxAcme().stream()
                .anyMatch(line -> line.matches("acme:.*domains=.*")
                        || (line.startsWith("acmedomain") && !line.matches(".*plugin=(?!standalone(,|\\s*$)).*")));
        return Optional.of((standalone
                        ? "This Proxmox node renews its own certificate on port 80, which will fail"
                        : "Proxmox cannot order or renew a certificate of its own on port 80")
                + " once HAProxy has that port. Give it a DNS plugin instead: see \"Proxmox's own certificate\""
                + " in docs/guides/proxmox.md.");
    }

    /** The gateway's listeners. One that has no addresses of its own binds those of the host's entry, or all. */
    private Stream<Wanted> wanted() {
        JsonNode chosen = placement.entry().orElse(MissingNode.getInstance()).path("bindAddresses");
        List<String> ofHost = chosen.isEmpty()
                ? List.of("0.0.0.0", "::")
                : chosen.valueStream().map(JsonNode::asText).toList();
        return ListenerSection.listenersOf(JSON.convertValue(spec.isObject() ? spec : Map.of(), EdgeGatewaySpec.class))
                .stream()
                .map(listener -> new Wanted(
                        listener.field(),
                        listener.port(),
                        (listener.addresses().isEmpty() ? ofHost : listener.addresses())
                                .stream()
                                        .flatMap(address -> IpAddress.parse(address).stream())
                                        .toList()));
    }

    /** A program that listens on :: usually takes IPv4 too. */
    private static boolean isInTheWay(Listener listener, Wanted wanted) {
        IpAddress other = listener.address();
        return listener.port() == wanted.port()
                && wanted.addresses().stream()
                        .anyMatch(ours -> ours.equals(other)
                                || other.equals(IpAddress.ANY_V6)
                                || (ours.isV6() == other.isV6() && (isAny(ours) || isAny(other))));
    }

    private static boolean isAny(IpAddress address) {
        return address.equals(IpAddress.ANY_V4) || address.equals(IpAddress.ANY_V6);
    }
}
