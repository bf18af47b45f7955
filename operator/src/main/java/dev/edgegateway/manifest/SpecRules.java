package dev.edgegateway.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.api.v1alpha1.IngressSpec;
import dev.edgegateway.api.v1alpha1.ListenerSection;
import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.api.v1alpha1.TcpSpec;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/** The CRDs' CEL rules that span several fields, in Java. A test fails when a CRD has a rule that is not here. */
final class SpecRules {

    /** @param holds gets the section with its defaults, and as it was written */
    record Rule<T>(Class<T> section, String message, BiPredicate<T, JsonNode> holds) {
        boolean isBrokenBy(JsonNode json) {
            return !holds.test(Inventory.JSON.convertValue(json, section), json);
        }
    }

    /** Like CEL, it compares addresses as they are written. */
    private record Listener(int port, List<String> addresses) {
        boolean covers(Listener other) {
            return port == other.port
                    && other.addresses.stream()
                            .anyMatch(address -> addresses.contains(address)
                                    || addresses.contains(address.contains(":") ? "::" : "0.0.0.0"));
        }
    }

    static final List<Rule<?>> ALL = List.of(
            new Rule<>(
                    EdgeGatewaySpec.class,
                    "two listeners use one port: http, https, kubeApi, stats and each of tcp need their own, or bindAddresses that do not overlap",
                    (spec, json) -> spec.hosts().stream().allMatch(host -> areApart(listeners(spec, host)))),
            new Rule<>(
                    EdgeGatewaySpec.class,
                    "two hosts have one address and port",
                    (spec, json) -> distinct(spec.hosts().stream()
                            .map(host -> host.address() + " " + host.port())
                            .toList())),
            new Rule<>(
                    IngressSpec.class,
                    "publishAddress needs classNames, so that it does not write to another controller's Ingresses",
                    (ingress, json) -> !ingress.publishAddress()
                            || !ingress.allClassNames().isEmpty()),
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

    /** Whether a section breaks the rule that has this message. Its fields must have their types already. */
    static boolean isBroken(String message, JsonNode section) {
        return ALL.stream().anyMatch(rule -> rule.message().equals(message) && rule.isBrokenBy(section));
    }

    private static List<Listener> listeners(EdgeGatewaySpec spec, HostSpec host) {
        List<String> ofHost = host.bindAddresses().isEmpty() ? List.of("0.0.0.0", "::") : host.bindAddresses();
        return ListenerSection.listenersOf(spec).stream()
                .map(entry -> new Listener(entry.port(), entry.addresses().isEmpty() ? ofHost : entry.addresses()))
                .toList();
    }

    private static boolean areApart(List<Listener> listeners) {
        return IntStream.range(0, listeners.size())
                .allMatch(index -> listeners.subList(0, index).stream()
                        .noneMatch(earlier -> earlier.covers(listeners.get(index))
                                || listeners.get(index).covers(earlier)));
    }

    private static boolean distinct(List<?> values) {
        return Set.copyOf(values).size() == values.size();
    }
}
