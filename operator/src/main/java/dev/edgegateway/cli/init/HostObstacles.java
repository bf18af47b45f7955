package dev.edgegateway.cli.init;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.ListenerSection;
import dev.edgegateway.cli.init.HostSurvey.Config;
import dev.edgegateway.cli.init.HostSurvey.Listener;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What on a host keeps init from going on, or should make its user think. Each says the next step to take. */
final class HostObstacles {
    private static final int HTTP_PORT = 80;
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String DNS_PLUGIN =
            "Give it a DNS plugin instead: see \"Proxmox's own certificate\" in docs/guides/proxmox.md.";

    private final InitRequest request;
    private final HostSurvey host;
    private final HostPlacement placement;
    private final JsonNode spec;

    private record Wanted(String field, int port, List<IpAddress> addresses) {}

    HostObstacles(InitRequest request, HostSurvey host, HostPlacement placement) {
        this.request = request;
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
        if (request.afterTheft() && host.config() == Config.OURS_AS_ROOT) {
            faults.add("the operator logged in to this host as root, so its key's holder could change anything there."
                    + " Reinstall the host, and run this again.");
        }
        // A thief can write any owner into the host's folder.
        boolean suspectOwner = request.afterTheft() && placement.entry().isPresent();
        if (!host.owner().isEmpty()
                && !suspectOwner
                && !host.owner().equals(ownerId)
                && !spec.path("adopt").asBoolean()) {
            faults.add("the host belongs to the gateway " + Problem.quote(host.owner())
                    + ". If this cluster replaces that one, apply the gateway with that as its ownerId, and run this"
                    + " again. To start afresh, run the script of edgegateway host-setup --undo on the host.");
        }
        wanted().forEach(wanted -> host.listeners().stream()
                .filter(listener -> isInTheWay(listener, wanted) && !(request.afterTheft() && listener.operators()))
                .findFirst()
                .ifPresent(listener -> faults.add("port " + wanted.port() + " of the host is taken by "
                        + listener.program() + ". Stop that program, or first apply a gateway that has another "
                        + wanted.field() + ".port. Then run this again.")));
        if (isNewToTheEdge()) {
            faults.addAll(conflicts());
        }
        return faults;
    }

    /** A host that serves already has its conflicts whatever init does, so they do not keep it from a new key. */
    List<String> warnings() {
        if (!isNewToTheEdge()) {
            return conflicts();
        }
        return host.proxmox() && takesPort80()
                ? List.of("Proxmox cannot order a certificate of its own on port 80 once HAProxy has that port. "
                        + DNS_PLUGIN)
                : List.of();
    }

    private boolean isNewToTheEdge() {
        return !request.afterTheft()
                && (host.config() == Config.NOBODYS || placement.entry().isEmpty());
    }

    /** What else on the host needs the edge's ports, although it does not listen on them now. */
    private List<String> conflicts() {
        List<String> conflicts = new ArrayList<>();
        wanted().forEach(
                        wanted -> host.diversions().stream()
                                .filter(rule -> rule.ports().has(new Port(wanted.port()))
                                        && !rule.address().isLoopback())
                                .filter(rule ->
                                        wanted.addresses().stream().anyMatch(ours -> ours.covers(rule.address())))
                                .findFirst()
                                .ifPresent(
                                        rule -> conflicts.add(
                                                "a DNAT rule of the host takes port " + wanted.port() + " of "
                                                        + rule.address()
                                                        + " past HAProxy. Remove the rule, also from where it is loaded at boot, such as"
                                                        + " /etc/network/interfaces. Or first apply a gateway whose bindAddresses leave that address out.")));
        // A domain that names no plugin gets the one called standalone.
        boolean standalone = host.proxmoxAcme().stream()
                .anyMatch(line -> line.matches("acme:.*domains=.*")
                        || (line.startsWith("acmedomain") && !line.matches(".*plugin=(?!standalone(,|\\s*$)).*")));
        if (standalone && takesPort80()) {
            conflicts.add(
                    "this Proxmox node renews its own certificate on port 80, which fails while HAProxy has that port. "
                            + DNS_PLUGIN);
        }
        return conflicts;
    }

    private boolean takesPort80() {
        return wanted().anyMatch(wanted -> wanted.port() == HTTP_PORT);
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
                        .anyMatch(ours -> ours.covers(other) || other.covers(ours) || other.equals(IpAddress.ANY_V6));
    }
}
