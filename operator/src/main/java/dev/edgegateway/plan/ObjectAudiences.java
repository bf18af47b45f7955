package dev.edgegateway.plan;

import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Problem;
import dev.edgegateway.view.AudienceRule;
import dev.edgegateway.view.Exposure;
import dev.edgegateway.view.MiddlewareView;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Decides an object's audience: what it says to us, or else what it says to its controller, or else the default.
 *
 * @param middlewares Traefik's, by id. Two of them can have one id, and then both count.
 */
record ObjectAudiences(AudienceRule fallback, Map<String, List<MiddlewareView>> middlewares) {
    static ObjectAudiences of(Audience byDefault, List<MiddlewareView> middlewares) {
        return new ObjectAudiences(
                new AudienceRule(byDefault, ClaimTerms.DEFAULT),
                middlewares.stream().collect(Collectors.groupingBy(MiddlewareView::id)));
    }

    /** @param clients those that the rule of a Traefik router lets through */
    AudienceRule ruleOf(Exposure exposure, List<String> middlewareIds, Audience clients) {
        if (exposure.own() != null) {
            return exposure.own();
        }
        AudienceRule limit = both(
                exposure.atController(),
                clients.isEveryone() ? null : new AudienceRule(clients, "the ClientIP in its rule"));
        limit = middlewareIds.isEmpty() ? limit : both(limit, limitOf(middlewareIds));
        // A list that lets everyone in is no limit, and so does not take the place of the default.
        return limit == null || limit.audience().isEveryone() ? fallback : limit;
    }

    /** A Middleware that cannot be seen, such as one in a file of Traefik's, may be a limit. */
    private @Nullable AudienceRule limitOf(List<String> ids) {
        AudienceRule limit = null;
        Set<String> seen = new HashSet<>();
        for (Deque<String> waiting = new ArrayDeque<>(ids); !waiting.isEmpty(); ) {
            String id = waiting.remove();
            if (seen.add(id) && !id.endsWith("@internal")) {
                List<MiddlewareView> found = middlewares.getOrDefault(id, List.of());
                if (found.isEmpty()) {
                    limit = both(limit, AudienceRule.unreadable("its Middleware " + Problem.quote(id)));
                }
                for (MiddlewareView middleware : found) {
                    limit = both(limit, middleware.limit());
                    waiting.addAll(middleware.chain());
                }
            }
        }
        return limit;
    }

    private static @Nullable AudienceRule both(@Nullable AudienceRule one, @Nullable AudienceRule other) {
        return one == null ? other : other == null ? one : one.and(other);
    }
}
