package dev.edgegateway.status;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.SortedTree;
import dev.edgegateway.plan.Claim;
import dev.edgegateway.plan.Verdict;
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
import java.util.Set;
import java.util.stream.Stream;

/**
 * Decides when an Ingress is told that its names went live or were withdrawn. News that has to wait is not queued: when
 * its turn comes, one Event says how things stand then. {@code explain} reads the words back.
 */
public final class IngressEvents {
    public static final String LIVE = "Live";
    public static final String WITHDRAWN = "Withdrawn";

    /** The API server keeps an Event for an hour by default, so it still has the first one of an object this young. */
    private static final Duration YOUNG = Duration.ofMinutes(30);

    private static final Pace EACH = new Pace(Duration.ofMinutes(1), 4);
    private static final Pace ALL = new Pace(Duration.ofMillis(100), 300);

    /** @param first whether an earlier process may have sent this very Event, the first for its Ingress and gateway */
    public record Item(ObjectRef gateway, ObjectRef ingress, Notice notice, boolean first) {}

    /** So many at once, and then one in each interval. Its state is the time by which all that was sent is paid for. */
    private record Pace(Duration interval, int burst) {
        boolean allows(Instant paidBy, Instant now) {
            return !paidBy.isAfter(now.plusNanos(interval.toNanos() * (burst - 1)));
        }

        Instant after(Instant paidBy, Instant now) {
            return (paidBy.isAfter(now) ? paidBy : now).plus(interval);
        }
    }

    private record Known(List<DomainPattern> live, Instant paidBy) {
        static final Known NOTHING = new Known(List.of(), Instant.EPOCH);
    }

    /** One gateway's Ingresses, by uid. Only those whose verdict has changed need a look, until they have been told. */
    private static final class Ledger {
        private final Map<String, Known> told = new HashMap<>();
        private final Map<String, Verdict> waiting = new LinkedHashMap<>();
        private List<Verdict> verdicts = List.of();

        void follow(List<Verdict> next) {
            List<String> before = SortedTree.onlyIn(verdicts, next).stream()
                    .map(verdict -> verdict.claim().object().uid())
                    .toList();
            before.forEach(waiting::remove);
            for (Verdict verdict : SortedTree.onlyIn(next, verdicts)) {
                Claim claim = verdict.claim();
                if (claim.object().kind().equals("Ingress")
                        && !claim.admission().equals(Admission.ACME)) {
                    waiting.put(claim.object().uid(), verdict);
                }
            }
            before.stream().filter(uid -> !waiting.containsKey(uid)).forEach(told::remove);
            verdicts = next;
        }
    }

    /** By the uid of the gateway, which is missing until all its hosts have been seen. */
    private final Map<String, Ledger> ledgers = new HashMap<>();

    private Instant paidBy = Instant.EPOCH;

    /** The Events that are due. They count as sent. */
    public List<Item> next(Collection<ReconciledGateway> gateways, Instant now) {
        ledgers.keySet()
                .retainAll(gateways.stream().map(gateway -> gateway.ref().uid()).toList());
        List<Item> items = new ArrayList<>();
        for (ReconciledGateway gateway : gateways) {
            gateway.state()
                    .toOptional()
                    .filter(GatewayState::hasSeenEveryHost)
                    .ifPresent(state -> pass(gateway.ref(), state, now, items));
        }
        return items;
    }

    private void pass(ObjectRef gateway, GatewayState state, Instant now, List<Item> items) {
        boolean firstLook = !ledgers.containsKey(gateway.uid());
        Ledger ledger = ledgers.computeIfAbsent(gateway.uid(), uid -> new Ledger());
        ledger.follow(state.planning().verdicts());
        NameProgress arrival = NameProgress.at(state);
        String young = now.minus(YOUNG).toString();
        Iterator<Verdict> waiting = ledger.waiting.values().iterator();
        while (waiting.hasNext() && (firstLook || ALL.allows(paidBy, now))) {
            Verdict verdict = waiting.next();
            ObjectRef ingress = verdict.claim().object();
            List<DomainPattern> names = verdict.claim().admission().admits() ? verdict.admitted() : List.of();
            Known known = ledger.told.getOrDefault(ingress.uid(), Known.NOTHING);
            if (Set.copyOf(names).equals(Set.copyOf(known.live()))) {
                waiting.remove();
            } else if (arrival.areLive(verdict.admitted()) && arrival.areLive(known.live())) {
                // Every host follows the plan, both for the names that came and for those that went.
                boolean isYoung = ingress.created().compareTo(young) > 0
                        || gateway.created().compareTo(young) > 0;
                if (firstLook && !isYoung) {
                    ledger.told.put(ingress.uid(), new Known(names, known.paidBy()));
                    waiting.remove();
                } else if (EACH.allows(known.paidBy(), now) && ALL.allows(paidBy, now)) {
                    boolean first = isYoung && known.equals(Known.NOTHING);
                    items.add(new Item(gateway, ingress, words(gateway.name(), known.live(), names), first));
                    ledger.told.put(ingress.uid(), new Known(names, EACH.after(known.paidBy(), now)));
                    waiting.remove();
                    paidBy = ALL.after(paidBy, now);
                }
            }
        }
    }

    private static Notice words(String gateway, List<DomainPattern> before, List<DomainPattern> after) {
        Set<DomainPattern> kept = Set.copyOf(after);
        List<DomainPattern> gone =
                before.stream().filter(name -> !kept.contains(name)).toList();
        String start = "Gateway " + gateway + " ";
        String withdrawn = "no longer admits " + Problem.some(gone) + " for this Ingress.";
        return after.isEmpty()
                ? Notice.normal(WITHDRAWN, start + withdrawn)
                : Notice.normal(
                        LIVE,
                        start + "serves " + Problem.some(after) + "." + (gone.isEmpty() ? "" : " It " + withdrawn));
    }

    public static String gatewayOf(String message) {
        return message.replaceFirst("(?s)^Gateway (\\S+) .*", "$1");
    }

    /** Whether the message of a Live Event names the name among those that are served. */
    public static boolean saysServed(String message, DomainPattern name) {
        return Stream.of(message.replaceFirst("(?s) It no longer .*", "").split("[, ]+"))
                .flatMap(word -> DomainPattern.parse(word).toOptional().stream())
                .anyMatch(entry -> entry.covers(name));
    }
}
