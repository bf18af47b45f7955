package dev.edgegateway.cluster.watch;

import static java.util.stream.Collectors.joining;

import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.view.Kind;
import dev.edgegateway.view.Kinds;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How well the operator sees the kinds that one gateway's plan depends on.
 *
 * @param reading whether some kind is being read for the first time, and none has failed so that waiting is useless
 * @param unread why a kind has never been read. A plan without it could lack live names, and must reach no host.
 * @param stale why the views may be out of date or incomplete in a way that the plan allows for. Plans still go out.
 * @param gatewayApi why Gateway API cannot be read, before its first sync or after it
 */
public record WatchHealth(
        boolean reading, Optional<Problem> unread, Optional<Problem> stale, Optional<Problem> gatewayApi) {

    static WatchHealth of(Map<Kind<?>, Freshness> kinds) {
        boolean reading = false;
        List<String> unread = new ArrayList<>();
        List<String> stale = new ArrayList<>();
        Optional<Problem> gatewayApi = Optional.empty();
        Optional<Problem> gatewayApiUnread = Optional.empty();
        for (Map.Entry<Kind<?>, Freshness> entry : kinds.entrySet()) {
            Kind<?> kind = entry.getKey();
            Freshness freshness = entry.getValue();
            if (freshness.outage().isEmpty()) {
                reading |= !freshness.synced();
                continue;
            }
            Freshness.Outage outage = freshness.outage().get();
            boolean blocks = !freshness.synced() && !kind.is(Kind.Trait.PLANNED_UNREAD);
            (blocks ? unread : stale).add(cannotWatch(kind, outage));
            if (kind.group().equals(Kinds.GATEWAY_API)) {
                Optional<Problem> problem = Optional.of(gatewayApiUnavailable(kind, outage));
                gatewayApi = gatewayApi.or(() -> problem);
                gatewayApiUnread = gatewayApiUnread.or(() -> problem.filter(any -> blocks));
            }
        }
        return new WatchHealth(
                reading && unread.isEmpty(),
                gatewayApiUnread.or(() -> watchFailed(
                        "the operator has not read all that this gateway needs, so it leaves the host as it is.",
                        unread)),
                watchFailed(
                        "The operator's view of the cluster is stale. The hosts keep their names, and it keeps trying.",
                        stale),
                gatewayApi);
    }

    static String cannotWatch(Kind<?> kind, Freshness.Outage outage) {
        return "It cannot watch the kind " + kind.name() + ": "
                + outage.failure().getMessage();
    }

    private static Optional<Problem> watchFailed(String effect, List<String> causes) {
        return causes.isEmpty()
                ? Optional.empty()
                : Optional.of(new Problem(Reason.WATCH_FAILED, effect + " " + String.join(". ", causes) + "."));
    }

    private static Problem gatewayApiUnavailable(Kind<?> kind, Freshness.Outage outage) {
        String attempt =
                outage.discovering() ? "find out which kinds of Gateway API are installed" : "read " + kind.plural();
        String rights = outage.discovering()
                ? "get /apis/*, as system:discovery does"
                : Kinds.PLANNED.stream()
                        .filter(row -> row.group().equals(kind.group()))
                        .map(Kind::plural)
                        .collect(joining(", ", "list and watch ", " of " + kind.group() + " in all namespaces"));
        return new Problem(
                Reason.GATEWAY_API_UNAVAILABLE,
                "the operator cannot " + attempt + ": "
                        + (outage.failure().isForbidden()
                                ? "it is forbidden. Let its account " + rights + "."
                                : outage.failure().getMessage() + ". It will try again."));
    }
}
