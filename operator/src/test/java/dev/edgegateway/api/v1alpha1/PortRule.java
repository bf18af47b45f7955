package dev.edgegateway.api.v1alpha1;

import io.fabric8.kubernetes.api.model.apiextensions.v1.ValidationRule;
import io.fabric8.kubernetes.api.model.apiextensions.v1.ValidationRuleBuilder;
import java.util.List;

/**
 * The CEL rule that two listeners share a port only on addresses that do not overlap. CEL has no functions, and the API
 * server can price only what is written as a path to a field, so each pair of listeners is spelled out.
 */
final class PortRule {
    private static final String WEB =
            "[self.http.enabled ? self.http.port : 0, self.https.enabled ? self.https.port : 0]";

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
        Listener api = new Listener(
                "self.kubeApi.enabled", "self.kubeApi.port", new Addresses("self.kubeApi.bindAddresses", true));
        Listener stats =
                new Listener("self.stats.enabled", "self.stats.port", new Addresses("self.stats.bindAddress", false));
        Listener tcp = tcp("t");
        String aloneOnTheHosts = "(%s || !(t.port in %s) && self.tcp.exists_one(u, u.port == t.port && !(%s)))"
                .formatted(hasAddresses("t"), WEB, hasAddresses("u"));
        List<String> ofEachTcp = List.of(
                aloneOnTheHosts,
                tcp.avoidsHosts(),
                tcp.avoids(api),
                tcp.avoids(stats),
                // Each pair comes up in both orders, so one direction does, at half the price.
                "(!(%s) || self.tcp.all(u, u.port != t.port || u.name == t.name || !(%s) || !%s))"
                        .formatted(
                                tcp.active(), hasAddresses("u"), tcp.addresses().covers(tcp("u").addresses())));
        return new ValidationRuleBuilder()
                .withRule(String.join(
                        " && ",
                        "!(self.http.enabled && self.https.enabled && self.http.port == self.https.port)",
                        api.avoids(stats),
                        api.avoidsHosts(),
                        stats.avoidsHosts(),
                        eachTcp("t", String.join(" && ", ofEachTcp))))
                .withMessage("two listeners use one port: http, https, kubeApi, stats and each of tcp need their own,"
                        + " or bindAddresses that do not overlap")
                .build();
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
