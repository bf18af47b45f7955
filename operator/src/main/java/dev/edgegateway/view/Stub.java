package dev.edgegateway.view;

import dev.edgegateway.model.DomainPattern;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An object for which the operator has no room in its memory. It admits nothing. It keeps enough of its names that a
 * wildcard of another object cannot publish what it had kept private.
 *
 * @param generation 0 unless we write the object's status
 * @param names its names, if they are few
 * @param zone null if they are few, or else the suffix that they share, such as {@code .example.com}, which may be empty
 * @param limited whether it says anything that may limit its audience
 */
public record Stub(
        ObjectRef ref,
        long generation,
        List<String> names,
        @Nullable String zone,
        boolean limited) {
    private static final int MAX_NAMES = 4;

    public static Stub of(ObjectRef ref, @Nullable Object view) {
        if (view instanceof DomainsView domains) {
            return of(
                    ref,
                    domains.generation(),
                    domains.spec().domains(),
                    !domains.spec().allowedSources().isEmpty());
        }
        if (view instanceof IngressView ingress) {
            return of(
                    ref,
                    0,
                    ingress.hosts(),
                    ingress.exposure().limits() || !ingress.middlewares().isEmpty());
        }
        if (view instanceof GatewayApiRouteView route) {
            boolean filtered = route.middlewares().stream().anyMatch(ids -> !ids.isEmpty());
            return of(ref, 0, route.hostnames(), route.exposure().limits() || filtered);
        }
        if (view instanceof TraefikView object) {
            boolean filtered = object.routers().stream()
                    .anyMatch(router ->
                            !router.middlewares().isEmpty() || !router.clients().isEveryone());
            return of(ref, 0, object.hosts(), object.exposure().limits() || filtered);
        }
        return of(ref, 0, List.of(), false);
    }

    private static Stub of(ObjectRef ref, long generation, List<String> entries, boolean limited) {
        List<DomainPattern> names = entries.stream()
                .flatMap(entry -> DomainPattern.parse(entry).toOptional().stream())
                .toList();
        boolean local = names.stream().anyMatch(DomainPattern::isLocal);
        if (names.size() <= MAX_NAMES) {
            return new Stub(
                    ref, generation, names.stream().map(DomainPattern::text).toList(), null, limited || local);
        }
        String zone = names.get(0).coveringPatterns().stream()
                .filter(suffix -> suffix.isSuffix()
                        && names.stream()
                                .allMatch(name ->
                                        suffix.covers(name) || suffix.text().equals("." + name)))
                .map(DomainPattern::text)
                .findFirst()
                .orElse("");
        return new Stub(ref, generation, List.of(), zone, limited || local);
    }
}
