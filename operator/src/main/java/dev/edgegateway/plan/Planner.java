package dev.edgegateway.plan;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.SortedTree;
import dev.edgegateway.view.Snapshot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Plans one gateway again and again, and each time judges only the objects that changed. One thread at a time may use
 * it, and none after it has thrown.
 */
public final class Planner {
    /** The most entries that a gateway holds. */
    public static final int MAX_NAMES = 200_000;

    private static final Comparator<Claim> OLDEST_FIRST = Comparator.comparing(
                    (Claim claim) -> claim.object().created())
            .thenComparing(claim -> claim.object().toString());

    private final String gateway;
    private final int limit;
    private final NameTally tally = new NameTally();
    private @Nullable BasePlan base;
    private Snapshot judged = Snapshot.EMPTY;
    private SortedTree<Claim, Verdict> verdicts = SortedTree.empty();
    /** The sum of the sizes of the claims in the verdicts. */
    private int entries;

    public Planner(String gateway) {
        this(gateway, MAX_NAMES);
    }

    Planner(String gateway, int limit) {
        this.gateway = gateway;
        this.limit = limit;
    }

    public static Planning plan(String gateway, EdgeGatewaySpec spec, Snapshot snapshot) {
        return new Planner(gateway).plan(spec, snapshot);
    }

    public Planning plan(EdgeGatewaySpec spec, Snapshot snapshot) {
        Snapshot bare = snapshot.withoutClaimants()
                .withStubs(snapshot.stubs().stream()
                        .filter(stub -> stub.zone() != null)
                        .toList());
        AdmissionRules former = base == null ? null : base.rules();
        base = base != null && base.isOf(spec, bare) ? base : BasePlan.of(gateway, spec, bare);
        AdmissionRules rules = base.rules();
        Snapshot present = snapshot.claimants();

        if (former != null && former.agreesWith(rules) && !isOverfull(former, List.of())) {
            rules.claimsOf(judged.without(present)).forEach(claim -> withdraw(rules, claim));
        } else {
            restart(former, rules);
        }
        List<Claim> claims = rules.claimsOf(present.without(judged));
        Predicate<DomainPattern> hasRoom = pattern -> true;
        if (isOverfull(rules, claims)) {
            // Past the limit a verdict depends on every older claim, since a newcomer must not push out a live name.
            restart(rules, rules);
            claims = rules.claimsOf(present);
            claims.sort(OLDEST_FIRST);
            hasRoom = upTo(limit - rules.routes().size());
        }
        for (Claim claim : claims) {
            Verdict verdict = rules.verdict(claim, hasRoom);
            verdicts = verdicts.with(claim, verdict);
            entries += claim.size();
            rules.votes(verdict, (pattern, vote) -> tally.count(pattern, vote, 1));
        }
        judged = present;
        Names names = tally.settle(rules.forUnknownNames());
        return base.planning()
                .withNames(names.withLan(base.planning().plan().names().lan()), verdicts.values());
    }

    private boolean isOverfull(AdmissionRules rules, List<Claim> more) {
        return rules.routes().size()
                        + entries
                        + more.stream().mapToInt(Claim::size).sum()
                > limit;
    }

    private static Predicate<DomainPattern> upTo(int room) {
        Set<DomainPattern> taken = new HashSet<>();
        return pattern -> taken.contains(pattern) || (taken.size() < room && taken.add(pattern));
    }

    /** Withdraws every vote that was cast under the former rules, and counts the routes of the next. */
    private void restart(@Nullable AdmissionRules former, AdmissionRules next) {
        if (former != null) {
            new ArrayList<>(verdicts.values()).forEach(verdict -> withdraw(former, verdict.claim()));
            countRoutes(former, -1);
        }
        countRoutes(next, 1);
        judged = Snapshot.EMPTY;
    }

    private void countRoutes(AdmissionRules rules, int count) {
        rules.routes().forEach((pattern, route) -> tally.count(pattern, new Vote(Vote.Role.SERVES, route), count));
    }

    private void withdraw(AdmissionRules rules, Claim claim) {
        rules.votes(requireNonNull(verdicts.get(claim)), (pattern, vote) -> tally.count(pattern, vote, -1));
        verdicts = verdicts.with(claim, null);
        entries -= claim.size();
    }
}
