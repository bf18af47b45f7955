package dev.edgegateway.api.v1alpha1;

import io.fabric8.kubernetes.api.model.apiextensions.v1.ValidationRule;
import io.fabric8.kubernetes.api.model.apiextensions.v1.ValidationRuleBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The CEL rule that two listeners share a port only on addresses that do not overlap. CEL has no functions, and the API
 * server can price only what is written as a path to a field, so each pair of listeners is spelled out.
 */
final class PortRule {
    /** The sections that always bind the addresses of each host. */
    private static final List<String> ON_HOSTS = Stream.of(ListenerSection.values())
            .filter(section -> section.addressField() == null)
            .map(section -> "self." + section.field())
            .toList();

    private static final String WEB = ON_HOSTS.stream()
            .map("%1$s.enabled ? %1$s.port : 0"::formatted)
            .collect(Collectors.joining(", ", "[", "]"));

    /** A path to a list of addresses, or to one. */
    private record Addresses(String path, boolean isList) {
        String has(String address) {
            return isList ? address + " in " + path : address + " == " + path;
        }

        /** @param test has %1$s for the address */
        String any(String test) {
            return isList ? path + ".exists(a, " + test.formatted("a") + ")" : test.formatted(path);
        }

        /** Whether it has one of the other's addresses, or the wildcard of that address's family. */
        String covers(Addresses other) {
            return other.any("(" + has("%1$s") + " || " + has("(%1$s.contains(':') ? '::' : '0.0.0.0')") + ")");
        }

        String avoids(Addresses other) {
            return "!" + covers(other) + " && !" + other.covers(this);
        }
    }

    /** One that names its own addresses, if it is active. */
    private record Listener(String active, String port, Addresses addresses) {
        String avoids(Listener other) {
            return "(%s != %s || !(%s) || !(%s) || %s)"
                    .formatted(port, other.port, active, other.active, addresses.avoids(other.addresses));
        }

        /** The listeners that have no addresses of their own bind those of each host, or all. */
        String avoidsHosts() {
            return "(!(%s) || !(%s in %s || !%s) || self.hosts.all(h, %s && %s))"
                    .formatted(
                            active,
                            port,
                            WEB,
                            eachTcp("u", "u.port != " + port + " || " + hasAddresses("u")),
                            hasAddresses("h"),
                            addresses.avoids(new Addresses("h.bindAddresses", true)));
        }
    }

    private PortRule() {}

    static ValidationRule rule() {
        List<Listener> own = Stream.of(ListenerSection.values())
                .filter(section -> section.addressField() != null && section != ListenerSection.TCP)
                .map(PortRule::single)
                .toList();
        Listener tcp = tcp("t");
        String aloneOnTheHosts = "(%s || !(t.port in %s) && self.tcp.exists_one(u, u.port == t.port && !(%s)))"
                .formatted(hasAddresses("t"), WEB, hasAddresses("u"));
        List<String> ofEachTcp = new ArrayList<>(List.of(aloneOnTheHosts, tcp.avoidsHosts()));
        own.forEach(other -> ofEachTcp.add(tcp.avoids(other)));
        // Each pair comes up in both orders, so one direction does, at half the price.
        ofEachTcp.add("(!(%s) || self.tcp.all(u, u.port != t.port || u.name == t.name || !(%s) || !%s))"
                .formatted(tcp.active(), hasAddresses("u"), tcp.addresses().covers(tcp("u").addresses())));
        return new ValidationRuleBuilder()
                .withRule(Stream.of(
                                pairs(ON_HOSTS, "!(%1$s.enabled && %2$s.enabled && %1$s.port == %2$s.port)"::formatted),
                                pairs(own, Listener::avoids),
                                own.stream().map(Listener::avoidsHosts),
                                Stream.of(eachTcp("t", String.join(" && ", ofEachTcp))))
                        .flatMap(rules -> rules)
                        .collect(Collectors.joining(" && ")))
                .withMessage("two listeners use one port: http, https, kubeApi, stats and each of tcp need their own,"
                        + " or bindAddresses that do not overlap")
                .build();
    }

    private static <T> Stream<String> pairs(List<T> items, BiFunction<T, T, String> rule) {
        return IntStream.range(0, items.size())
                .boxed()
                .flatMap(first -> items.stream().skip(first + 1).map(second -> rule.apply(items.get(first), second)));
    }

    private static Listener single(ListenerSection section) {
        String path = "self." + section.field() + ".";
        return new Listener(
                path + "enabled",
                path + "port",
                new Addresses(
                        path + section.addressField(), section.addressField().equals("bindAddresses")));
    }

    private static Listener tcp(String item) {
        return new Listener(hasAddresses(item), item + ".port", new Addresses(item + ".bindAddresses", true));
    }

    private static String eachTcp(String item, String test) {
        return "(!has(self.tcp) || self.tcp.all(" + item + ", " + test + "))";
    }

    private static String hasAddresses(String item) {
        return "has(%1$s.bindAddresses) && size(%1$s.bindAddresses) > 0".formatted(item);
    }
}
