package dev.edgegateway.cli.init;

import static dev.edgegateway.cli.init.ClusterSurvey.nameOf;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.model.BadInput;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Where the host belongs in the cluster.
 *
 * @param gateway empty if it has yet to be made
 * @param entry the host's item in that gateway, empty if it has yet to be added
 */
record HostPlacement(
        String gatewayName, Optional<JsonNode> gateway, Optional<JsonNode> entry, String hostName, String secretName) {
    static final String USER = "edgegateway";

    /** @param address the one that a new entry would have */
    static HostPlacement find(InitRequest request, HostSurvey host, ClusterSurvey cluster, SshAddress address)
            throws BadInput {
        List<HostPlacement> known = cluster.gateways().stream()
                .flatMap(gateway -> gateway.at("/spec/hosts")
                        .valueStream()
                        .filter(entry -> addressOf(entry).equals(address) || hasKeyOf(host, cluster, gateway, entry))
                        .map(entry -> new HostPlacement(
                                nameOf(gateway),
                                Optional.of(gateway),
                                Optional.of(entry),
                                entry.path("name").asText(),
                                entry.path("secretName").asText())))
                .toList();
        if (known.isEmpty()) {
            return forNewHost(request, host, cluster);
        }
        HostPlacement found = known.stream()
                .filter(one -> request.name() == null || one.gatewayName.equals(request.name()))
                .findFirst()
                .orElseThrow(() -> new BadInput("the gateway " + known.get(0).gatewayName
                        + " has this host already. Give that as --name, or leave the option out."));
        if (!found.entry.orElseThrow().path("user").asText().equals(USER)) {
            throw new BadInput("the gateway " + found.gatewayName + " does not log in to this host as " + USER
                    + ". Set user: " + USER + " on its host " + found.hostName
                    + ", and run this again with --rotate-key"
                    + " if its key is root's.");
        }
        return found;
    }

    static SshAddress addressOf(JsonNode entry) {
        return new SshAddress(entry.path("address").asText(), entry.path("port").asInt(SshAddress.DEFAULT_PORT));
    }

    /** Cloned machines share their host key, so the host's name or its owner must match too. */
    private static boolean hasKeyOf(HostSurvey host, ClusterSurvey cluster, JsonNode gateway, JsonNode entry) {
        String secretName = entry.path("secretName").asText();
        boolean sameName = entry.path("name").asText().equals(host.name());
        boolean owned = cluster.ownerIdOf(nameOf(gateway)).equals(host.owner());
        return (sameName || (owned && cluster.usersOf(secretName) == 1))
                && cluster.secret(secretName)
                        .filter(secret -> HostSecret.of(secret).knowsAnyOf(host.hostKeys()))
                        .isPresent();
    }

    private static HostPlacement forNewHost(InitRequest request, HostSurvey host, ClusterSurvey cluster)
            throws BadInput {
        String ours = cluster.id() + "/";
        String former = host.owner().startsWith(ours) ? host.owner().substring(ours.length()) : "";
        String name = request.name() != null ? request.name() : InitRequest.isLabel(former) ? former : host.name();
        Optional<JsonNode> gateway = cluster.gateway(name);
        if (gateway.isPresent() && request.name() == null) {
            throw new BadInput("there is a gateway " + name + " for other hosts. Give --name " + name
                    + " to add this host to it, or another name for a gateway of its own.");
        }
        List<String> siblings = gateway.stream()
                .flatMap(found -> found.at("/spec/hosts").valueStream())
                .map(entry -> entry.path("name").asText())
                .toList();
        String hostName = unused(host.name(), siblings::contains);
        String secretName = unused(hostName, stem -> cluster.usersOf(stem + "-ssh") > 0) + "-ssh";
        return new HostPlacement(name, gateway, Optional.empty(), hostName, secretName);
    }

    private static String unused(String name, Predicate<String> taken) {
        return IntStream.iterate(1, number -> number + 1)
                .mapToObj(number -> number == 1 ? name : name + "-" + number)
                .filter(taken.negate())
                .findFirst()
                .orElseThrow();
    }
}
