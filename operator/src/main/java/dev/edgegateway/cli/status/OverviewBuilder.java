package dev.edgegateway.cli.status;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus.OnHost;
import dev.edgegateway.manifest.ClusterReader;
import dev.edgegateway.manifest.Forbidden;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.ServerState;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.plan.WebLimits;
import dev.edgegateway.status.Heartbeat;
import dev.edgegateway.status.PrivacyCondition;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.ServiceStatus;
import dev.edgegateway.view.Snapshot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Puts together what statuses, the heartbeat and a fresh plan say about each gateway. */
public final class OverviewBuilder {
    private final Inventory inventory;
    private final Snapshot snapshot;
    private final Heartbeat heartbeat;
    private final Map<String, String> nodeNames;

    /** @param nodeNames by address */
    public OverviewBuilder(Inventory inventory, Heartbeat heartbeat, Map<String, String> nodeNames) {
        this.inventory = inventory;
        snapshot = inventory.snapshot(Map.of());
        this.heartbeat = heartbeat;
        this.nodeNames = nodeNames;
    }

    /** The config no longer names a server that has left, but its Node may still be there. */
    public static Map<String, String> nodeNames(ClusterReader cluster, Heartbeat heartbeat) throws BadInput {
        if (heartbeat.servers().values().stream()
                .flatMap(hosts -> hosts.values().stream())
                .flatMap(List::stream)
                .noneMatch(ServerState::hasLeft)) {
            return Map.of();
        }
        try {
            Map<String, String> names = new HashMap<>();
            for (JsonNode node : cluster.items("v1", "nodes", null, "")) {
                node.at("/status/addresses")
                        .findValuesAsText("address")
                        .forEach(text -> IpAddress.parse(text)
                                .ifPresent(address -> names.putIfAbsent(
                                        address.text(),
                                        node.at("/metadata/name").asText())));
            }
            return names;
        } catch (Forbidden e) {
            return Map.of();
        }
    }

    public Overview.Gateway of(EdgeGateway gateway) {
        String name = gateway.getMetadata().getName();
        EdgeGatewayStatus status = Objects.requireNonNullElse(gateway.getStatus(), EdgeGatewayStatus.NONE);
        Optional<Condition> ready = Condition.find(status.conditions(), Condition.READY);
        Planning planning = Planner.plan(name, gateway.getSpec(), snapshot);
        return new Overview.Gateway(
                name,
                ready.filter(Condition::holds).isPresent(),
                ready.map(Condition::reason).orElse("Unknown"),
                ready.map(Condition::message).orElse("No operator has reported on it."),
                status.observedGeneration().equals(gateway.getMetadata().getGeneration()),
                status.ownerId() == null ? gateway.getSpec().ownerId() : status.ownerId(),
                Objects.requireNonNullElse(status.domains(), 0),
                limited(planning.plan().names(), WebLimits.of(gateway.getSpec())),
                Condition.find(status.conditions(), PrivacyCondition.TYPE)
                        .filter(privacy -> !privacy.holds())
                        .map(privacy -> privacy.reason() + ": " + privacy.message())
                        .orElse(null),
                status.hosts().stream().map(host -> host(name, host)).toList(),
                refused(planning));
    }

    /** The audience with the most names comes first. */
    private static List<Overview.Limited> limited(Names names, WebLimits limits) {
        Map<Audience, List<String>> byAudience = new TreeMap<>();
        Map<Admission, Audience> clients = new HashMap<>();
        names.forEach((pattern, admission) -> {
            Audience audience = clients.computeIfAbsent(admission, limits::clientsOf);
            if (admission.admits() && !audience.isEveryone()) {
                byAudience.computeIfAbsent(audience, first -> new ArrayList<>()).add(pattern.text());
            }
        });
        return byAudience.entrySet().stream()
                .map(group -> new Overview.Limited(group.getKey().toString(), group.getValue()))
                .sorted(Comparator.comparingInt(group -> -group.names().size()))
                .toList();
    }

    private Overview.Host host(String gateway, OnHost host) {
        return new Overview.Host(
                host.name(),
                host.ready(),
                host.reason(),
                host.message(),
                host.revision(),
                host.haproxyVersion(),
                host.pools().stream()
                        .map(pool -> new Overview.Pool(pool.name(), pool.healthy(), pool.total()))
                        .toList(),
                heartbeat
                        .of(gateway, host.name())
                        .map(servers -> servers.stream().map(this::server).toList())
                        .orElseGet(() -> downServers(host)));
    }

    private Overview.Server server(ServerState server) {
        return new Overview.Server(
                server.hasLeft() ? nodeNames.getOrDefault(server.address(), server.address()) : server.name(),
                server.address(),
                server.pools(),
                server.hasLeft()
                        ? Overview.Server.LEFT
                        : server.down() == null ? Overview.Server.UP : Overview.Server.DOWN,
                server.down(),
                server.connections());
    }

    /** Without a heartbeat, only the servers that the status names are known. */
    private static List<Overview.Server> downServers(OnHost host) {
        return host.pools().stream()
                .flatMap(pool -> pool.down().stream()
                        .map(server -> new Overview.Server(
                                server.name(),
                                null,
                                List.of(pool.name()),
                                Overview.Server.DOWN,
                                server.reason(),
                                null)))
                .toList();
    }

    /** A host may refuse a Service that the plan has, so the Service's status decides whether it is listed. */
    private List<Overview.Refused> refused(Planning planning) {
        Stream<Overview.Refused> services = planning.services().stream()
                .map(verdict -> verdict.view().ref())
                .flatMap(service -> Stream.ofNullable(ServiceStatus.of(
                                        inventory.source(service).json().path("status"))
                                .ready())
                        .filter(ready -> !ready.holds())
                        .map(ready -> refused(service, ready.reason(), ready.message())));
        return Stream.concat(refusedNames(planning), services).toList();
    }

    private static Stream<Overview.Refused> refusedNames(Planning planning) {
        return planning.verdicts().stream()
                .flatMap(verdict -> verdict.problems().stream()
                        .map(problem -> refused(
                                verdict.claim().object(), problem.reason().text(), problem.message())));
    }

    private static Overview.Refused refused(ObjectRef object, String reason, String message) {
        return new Overview.Refused(object.kind(), object.namespace(), object.name(), reason, message);
    }
}
