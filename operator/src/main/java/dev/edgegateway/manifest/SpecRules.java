package dev.edgegateway.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.api.v1alpha1.IngressSpec;
import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.api.v1alpha1.TcpSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;

/** The CRDs' CEL rules that span several fields, in Java. A test fails when a CRD has a rule that is not here. */
final class SpecRules {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** @param holds gets the section with its defaults, and as it was written */
    record Rule<T>(Class<T> section, String message, BiPredicate<T, JsonNode> holds) {
        boolean isBrokenBy(JsonNode json) {
            return !holds.test(JSON.convertValue(json, section), json);
        }
    }

    static final List<Rule<?>> ALL = List.of(
            new Rule<>(
                    EdgeGatewaySpec.class,
                    "two listeners use one port: http, https, kubeApi, stats and each of tcp need their own",
                    (spec, json) -> distinct(ports(spec))),
            new Rule<>(
                    EdgeGatewaySpec.class,
                    "two hosts have one address and port",
                    (spec, json) -> distinct(spec.hosts().stream()
                            .map(host -> host.address() + " " + host.port())
                            .toList())),
            new Rule<>(
                    EdgeGatewaySpec.class,
                    "ingress.publishAddress needs publicAddresses on at least one host",
                    (spec, json) -> !spec.ingress().publishAddress()
                            || spec.hosts().stream()
                                    .anyMatch(host -> !host.publicAddresses().isEmpty())),
            new Rule<>(
                    IngressSpec.class,
                    "publishAddress needs classNames, so that it does not write to another controller's Ingresses",
                    (ingress, json) ->
                            !ingress.publishAddress() || !ingress.classNames().isEmpty()),
            new Rule<>(
                    HostSpec.Paths.class,
                    "a configDir of its own needs a runDir of its own",
                    (paths, json) -> paths.configDir().equals("/etc/haproxy") || json.hasNonNull("runDir")),
            new Rule<>(
                    Selector.Requirement.class,
                    "In and NotIn need values; Exists and DoesNotExist take none",
                    (requirement, json) -> requirement.operator().endsWith("In")
                            != requirement.values().isEmpty()),
            new Rule<>(
                    TcpSpec.class,
                    "give either pool or servers",
                    (tcp, json) -> json.hasNonNull("pool") != json.hasNonNull("servers")));

    private SpecRules() {}

    /** The messages of the rules that a section breaks. Its fields must have their types already. */
    static List<String> broken(Class<?> section, JsonNode json) {
        return ALL.stream()
                .filter(rule -> rule.section() == section && rule.isBrokenBy(json))
                .map(Rule::message)
                .toList();
    }

    private static List<Integer> ports(EdgeGatewaySpec spec) {
        List<Integer> ports = new ArrayList<>();
        spec.tcp().forEach(tcp -> ports.add(tcp.port()));
        if (spec.http().enabled()) {
            ports.add(spec.http().port());
        }
        if (spec.https().enabled()) {
            ports.add(spec.https().port());
        }
        if (spec.kubeApi().enabled()) {
            ports.add(spec.kubeApi().port());
        }
        if (spec.stats().enabled()) {
            ports.add(spec.stats().port());
        }
        return ports;
    }

    private static boolean distinct(List<?> values) {
        return Set.copyOf(values).size() == values.size();
    }
}
