package dev.edgegateway.plan;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.SortedTree;
import dev.edgegateway.view.Snapshot;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Plans one gateway again and again, and each time judges only the objects that changed. {@link Planner} is the
 * definition: this gives the same plan and verdicts, with the verdicts in an order of its own. One thread at a time may
 * use it, and none after it has thrown.
 */
public final class Replanner {
    /** The plan as it would be if no object claimed a name. A change of names leaves it as it is. */
    private record Frame(EdgeGatewaySpec spec, Snapshot snapshot, Planning planning, Judge judge) {}

    private final String gateway;
    private final int limit;
    private @Nullable Frame frame;
    private Snapshot judged = Snapshot.EMPTY;
    private SortedTree<Claim, Verdict> verdicts = SortedTree.empty();
    private Tally tally = new Tally();
    private int entries;
    private Names names = Names.NONE;

    public Replanner(String gateway) {
        this(gateway, Planner.MAX_NAMES);
    }

    Replanner(String gateway, int limit) {
        this.gateway = gateway;
        this.limit = limit;
    }

    public Planning plan(EdgeGatewaySpec spec, Snapshot snapshot) {
        Frame next = frameFor(spec, snapshot.withoutClaimants());
        Judge judge = next.judge();
        Judge former = frame == null ? judge : frame.judge();
        frame = next;

        Snapshot present = snapshot.claimants();
        boolean sameRules = judge.agreesWith(former);
        withdraw(former, sameRules ? judged.without(present) : judged);
        Snapshot arrived = sameRules ? present.without(judged) : present;
        judged = present;

        List<Claim> claims = judge.claimsOf(arrived);
        entries += Claim.entriesOf(claims);
        if (judge.routes().size() + entries > limit) {
            return overfull(spec, snapshot);
        }
        claims.forEach(claim -> keep(judge, judge.verdict(claim, pattern -> true)));
        arrived.stubs().forEach(stub -> keep(judge, Verdict.of(stub)));
        names = tally.names(judge);
        return next.planning().withNames(names, verdicts.values());
    }

    private Frame frameFor(EdgeGatewaySpec spec, Snapshot bare) {
        return frame != null && frame.spec().equals(spec) && frame.snapshot().equals(bare)
                ? frame
                : new Frame(
                        spec,
                        bare,
                        Planner.plan(gateway, spec, bare),
                        new Judge(gateway, spec, bare, new ArrayList<>()));
    }

    private void keep(Judge judge, Verdict verdict) {
        verdicts = verdicts.with(verdict.claim(), verdict);
        tally.count(judge, verdict, 1);
    }

    private void withdraw(Judge judge, Snapshot gone) {
        List<Claim> claims = new ArrayList<>(judge.claimsOf(gone));
        gone.stubs().forEach(stub -> claims.add(Verdict.of(stub).claim()));
        entries -= Claim.entriesOf(claims);
        for (Claim claim : claims) {
            tally.count(judge, requireNonNull(verdicts.get(claim)), -1);
            verdicts = verdicts.with(claim, null);
        }
    }

    /** Past the limit, a verdict depends on every older claim. So nothing is kept, and each plan starts from nothing. */
    private Planning overfull(EdgeGatewaySpec spec, Snapshot snapshot) {
        judged = Snapshot.EMPTY;
        verdicts = SortedTree.empty();
        tally = new Tally();
        entries = 0;
        Planning planning = Planner.plan(gateway, spec, snapshot, limit, names);
        names = planning.plan().names();
        return planning;
    }
}
