package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.AllowedDomainSpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/** Plans from a few names under one small domain, in which patterns often overlap, and a plain model of matching. */
final class SmallZone {
    static final KubernetesSerialization YAML = new KubernetesSerialization();

    /** Every name down to a depth that no pattern reaches, with a label that none has. */
    static final List<String> NAMES = names(4);

    private SmallZone() {}

    /** @param wildcards what may stand before the name */
    static Arbitrary<String> patterns(String... wildcards) {
        return Combinators.combine(
                        Arbitraries.of(wildcards),
                        Arbitraries.of("a.", "b.", "ab.").list().ofMaxSize(2))
                .as((wildcard, labels) -> wildcard + String.join("", labels) + "test");
    }

    static boolean matches(String pattern, String name) {
        return name.matches(pattern.replace(".", "\\.").replace("*", "[^.]+").replaceFirst("^\\\\\\.", ".+\\\\."));
    }

    static EdgeGatewaySpec spec(String fields) {
        return YAML.unmarshal("hosts: []\n" + fields, EdgeGatewaySpec.class);
    }

    /** One AllowedDomain in the namespace "shop". */
    static Planning plan(String fields, Map<String, Map<String, String>> namespaces, List<String> claimed) {
        DomainsView object = new DomainsView(
                new ObjectRef("edgegateway.dev/v1alpha1", "AllowedDomain", "shop", "names", "uid", ""),
                1,
                new AllowedDomainSpec(claimed, List.of(), false, List.of()));
        return Planner.plan(
                "edge",
                spec(fields),
                Snapshot.EMPTY.with(Kinds.ALLOWED_DOMAIN, List.of(object)).with(Kinds.NAMESPACE, namespaces));
    }

    /** Where the edge sends a name, or "" if it knows none. */
    static String admission(Planning planning, String name) {
        return planning.plan()
                .names()
                .match(new DomainPattern(name))
                .map(entry -> entry.getValue().text().split("/")[0])
                .orElse("");
    }

    static String list(List<String> entries) {
        return entries.stream().map(entry -> "'" + entry + "'").collect(Collectors.joining(", ", "[", "]"));
    }

    private static List<String> names(int depth) {
        return depth == 0
                ? List.of("test")
                : Stream.concat(
                                Stream.of("test"),
                                names(depth - 1).stream()
                                        .flatMap(name -> Stream.of("a.", "b.", "ab.", "z.")
                                                .map(label -> label + name)))
                        .toList();
    }
}
