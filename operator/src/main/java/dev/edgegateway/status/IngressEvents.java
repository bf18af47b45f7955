package dev.edgegateway.status;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.SortedTree;
import dev.edgegateway.plan.Claim;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.plan.WebLimits;
import dev.edgegateway.view.ObjectRef;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Decides when an Ingress gets an Event that its names went live, were withdrawn or changed their audience. Changes that have to wait are not
 * queued: one Event later says how things stand then.
 */
public final class IngressEvents {
    private static final String LIVE = "Live";
    private static final String WITHDRAWN = "Withdrawn";

    /** The API server keeps an Event for an hour by default, so it still has the first one of an object this young. */
    private static final Duration YOUNG = Duration.ofMinutes(30);

    private static final RateLimit PER_INGRESS = new RateLimit(Duration.ofMinutes(1), 4);
    private static final RateLimit OVERALL = new RateLimit(Duration.ofMillis(100), 300);

    private static final String GATEWAY = Keys.GROUP + "/gateway";
    private static final String NAMES = Keys.GROUP + "/names";

    /** So many names of the greatest length fit in an object's annotations. */
    private static final int MAX_NAMES = 500;

    private static final int MAX_AUDIENCES = 3;

    /** What such an Event says to programs, in its annotations. */
    public record Served(String gateway, List<DomainPattern> names) {
        /** Empty for any other Event. */
        public static Optional<Served> of(JsonNode event) {
            JsonNode annotations = event.at("/metadata/annotations");
            List<DomainPattern> names = Stream.of(
                            annotations.path(NAMES).asText().split(","))
                    .flatMap(name -> DomainPattern.parse(name).toOptional().stream())
                    .toList();
            return Optional.ofNullable(annotations.path(GATEWAY).textValue())
                    .map(gateway -> new Served(gateway, names));
        }

        public boolean covers(DomainPattern name) {
            return names.stream().anyMatch(entry -> entry.covers(name));
        }

        /** Whether the gateway may serve more names than the Event has room for. */
        public boolean isPartial() {
            return names.size() >= MAX_NAMES;
        }

        private Map<String, String> annotations() {
            return Map.of(
                    GATEWAY,
                    gateway,
                    NAMES,
                    names.stream().limit(MAX_NAMES).map(DomainPattern::text).collect(Collectors.joining(",")));
        }
    }

    /** A rate limit: a burst at once, and then one in each interval. Its state is the time when the whole burst is available again. */
    private record RateLimit(Duration interval, int burst) {
        boolean allows(Instant fullAt, Instant now) {
            return !fullAt.isAfter(now.plusNanos(interval.toNanos() * (burst - 1)));
        }

        Instant after(Instant fullAt, Instant now) {
            return (fullAt.isAfter(now) ? fullAt : now).plus(interval);
        }
    }

    /** The names in an Ingress's last Event with their audiences, and the state of its rate limit. */
    private record Announced(Map<DomainPattern, Audience> live, Instant fullAt) {
        static final Announced NOTHING = new Announced(Map.of(), Instant.EPOCH);
    }

    /** One gateway's Ingresses, by uid. An Ingress waits from a change of its verdict until its Event is sent. */
    private static final class Ingresses {
        private final Map<String, Announced> announced = new HashMap<>();
        private final Map<String, Verdict> waiting = new LinkedHashMap<>();
        private List<Verdict> verdicts = List.of();
        private Names names = Names.NONE;
        private WebLimits limits = WebLimits.NONE;
        private WebLimits liveLimits = WebLimits.NONE;

        void follow(GatewayState state) {
            followVerdicts(state.planning().verdicts());
            Names next = state.planning().plan().names();
            WebLimits nextLimits = WebLimits.of(state.spec());
            // Another object or the gateway can change a name's audience, and leave the Ingress's verdict as it is.
            Set<DomainPattern> changed = names.changesTo(next).stream()
                    .filter(change -> change.before() != null && change.after() != null)
                    .map(Names.Change::pattern)
                    .collect(Collectors.toSet());
            boolean all = !nextLimits.equals(limits);
            if (all || !changed.isEmpty()) {
                verdicts.stream()
                        .filter(verdict -> all || verdict.admitted().stream().anyMatch(changed::contains))
                        .forEach(this::await);
            }
            names = next;
            limits = nextLimits;
        }

        private void await(Verdict verdict) {
            Claim claim = verdict.claim();
            if (claim.object().kind().equals("Ingress") && !claim.isSolver()) {
                waiting.put(claim.object().uid(), verdict);
            }
        }

        /** The names that the gateway serves for the Ingress, in the Ingress's order. */
        Map<DomainPattern, Audience> served(Verdict verdict) {
            Map<DomainPattern, Audience> served = new LinkedHashMap<>();
            if (verdict.claim().admission().admits()) {
                verdict.admitted()
                        .forEach(name -> names.get(name)
                                .filter(Admission::admits)
                                .ifPresent(admission -> served.put(name, limits.clientsOf(admission))));
            }
            return served;
        }

        private void followVerdicts(List<Verdict> next) {
            List<String> before = SortedTree.onlyIn(verdicts, next).stream()
                    .map(verdict -> verdict.claim().object().uid())
                    .toList();
            before.forEach(waiting::remove);
            SortedTree.onlyIn(next, verdicts).forEach(this::await);
            before.stream().filter(uid -> !waiting.containsKey(uid)).forEach(announced::remove);
            verdicts = next;
        }
    }

    /** By the uid of the gateway, which is missing until all its hosts have been seen. */
    private final Map<String, Ingresses> byGateway = new HashMap<>();

    private Instant fullAt = Instant.EPOCH;

    /** Gives the Events that are due, and counts them as sent. */
    public List<ObjectEvent> next(Collection<ReconciledGateway> gateways, Instant now) {
        byGateway
                .keySet()
                .retainAll(gateways.stream().map(gateway -> gateway.ref().uid()).toList());
        List<ObjectEvent> events = new ArrayList<>();
        for (ReconciledGateway gateway : gateways) {
            gateway.state()
                    .toOptional()
                    .filter(GatewayState::hasSeenEveryHost)
                    .ifPresent(state -> addDue(gateway.ref(), state, now, events));
        }
        return events;
    }

    private void addDue(ObjectRef gateway, GatewayState state, Instant now, List<ObjectEvent> events) {
        boolean firstLook = !byGateway.containsKey(gateway.uid());
        Ingresses ingresses = byGateway.computeIfAbsent(gateway.uid(), uid -> new Ingresses());
        ingresses.follow(state);
        NameProgress progress = NameProgress.at(state);
        // The gateway's allowedSources are in the config, so a change of audience alone waits for that too.
        boolean hasLimits = ingresses.limits.equals(ingresses.liveLimits)
                || state.planning().hosts().keySet().stream()
                        .allMatch(host -> state.current(host)
                                .filter(outcome -> outcome.problem() == null)
                                .isPresent());
        if (hasLimits) {
            ingresses.liveLimits = ingresses.limits;
        }
        String young = now.minus(YOUNG).toString();
        Iterator<Verdict> waiting = ingresses.waiting.values().iterator();
        while (waiting.hasNext() && (firstLook || OVERALL.allows(fullAt, now))) {
            Verdict verdict = waiting.next();
            ObjectRef ingress = verdict.claim().object();
            Map<DomainPattern, Audience> names = ingresses.served(verdict);
            Announced last = ingresses.announced.getOrDefault(ingress.uid(), Announced.NOTHING);
            if (names.equals(last.live())) {
                waiting.remove();
            } else if (progress.areLive(verdict.admitted())
                    && progress.areLive(List.copyOf(last.live().keySet()))
                    && (hasLimits || !names.keySet().equals(last.live().keySet()))) {
                // Every host follows the plan, both for the names that came and for those that went.
                boolean isYoung = ingress.created().compareTo(young) > 0
                        || gateway.created().compareTo(young) > 0;
                if (firstLook && !isYoung) {
                    ingresses.announced.put(ingress.uid(), new Announced(names, last.fullAt()));
                    waiting.remove();
                } else if (PER_INGRESS.allows(last.fullAt(), now) && OVERALL.allows(fullAt, now)) {
                    // The first Event has a key, so that the API server drops it if an earlier process has sent it.
                    String key = isYoung && last.equals(Announced.NOTHING) ? gateway.uid() : "";
                    Notice notice = notice(gateway.name(), last.live(), names);
                    events.add(new ObjectEvent(
                            ingress,
                            notice,
                            key,
                            new Served(gateway.name(), List.copyOf(names.keySet())).annotations()));
                    ingresses.announced.put(ingress.uid(), new Announced(names, PER_INGRESS.after(last.fullAt(), now)));
                    waiting.remove();
                    fullAt = OVERALL.after(fullAt, now);
                }
            }
        }
    }

    private static Notice notice(
            String gateway, Map<DomainPattern, Audience> before, Map<DomainPattern, Audience> after) {
        List<DomainPattern> gone = before.keySet().stream()
                .filter(name -> !after.containsKey(name))
                .toList();
        String start = "Gateway " + gateway + " ";
        String withdrawn = "no longer admits " + Problem.some(gone) + " for this Ingress.";
        Map<Audience, List<DomainPattern>> byAudience = new LinkedHashMap<>();
        after.forEach((name, audience) ->
                byAudience.computeIfAbsent(audience, first -> new ArrayList<>()).add(name));
        boolean allPublic =
                Stream.concat(before.values().stream(), after.values().stream()).allMatch(Audience::isEveryone);
        String served = byAudience.entrySet().stream()
                .map(group -> Problem.some(group.getValue()) + (allPublic ? "" : " to " + group.getKey()))
                .limit(MAX_AUDIENCES)
                .collect(Collectors.joining("; ", "serves ", byAudience.size() > MAX_AUDIENCES ? "; and more." : "."));
        return after.isEmpty()
                ? Notice.normal(WITHDRAWN, start + withdrawn)
                : Notice.normal(LIVE, start + served + (gone.isEmpty() ? "" : " It " + withdrawn));
    }
}
