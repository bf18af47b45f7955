package dev.edgegateway.status;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.api.v1alpha1.AllowedDomainSpec;
import dev.edgegateway.api.v1alpha1.AllowedDomainStatus;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DomainStatusesTest {
    private static final DomainsView SHOP = new DomainsView(
            new ObjectRef("v", "AllowedDomain", "ns", "shop", "", ""),
            1,
            new AllowedDomainSpec(List.of("shop.test"), null, null, null));
    private static final AllowedDomainStatus NEW = AllowedDomainStatus.NONE;
    private static final AllowedDomainStatus LIVE = next(NEW, gateway("a", null));

    @Test
    void oneThatIsLiveStaysReadyBesideABrokenNewcomerWhoseEntrySaysWhy() {
        AllowedDomainStatus status = next(LIVE, gateway("a", null), gateway("b", Reason.HOST_UNREACHABLE));

        assertThat(ready(status)).isEqualTo("Live");
        assertThat(status.gateways().get(1).live()).isFalse();
        assertThat(status.gateways().get(1).message())
                .contains("HostUnreachable")
                .doesNotContain("private");
        assertThat(next(status, gateway("a", null), gateway("b", Reason.HOST_UNREACHABLE)))
                .isEqualTo(status);
    }

    @Test
    void aNewOneWaitsForABrokenGatewayButNotForASuspendedOne() {
        assertThat(ready(next(NEW, gateway("a", null), gateway("b", Reason.HOST_UNREACHABLE))))
                .isEqualTo("Pending");
        assertThat(ready(next(NEW, gateway("a", null), gateway("b", Reason.SUSPENDED))))
                .isEqualTo("Live");
    }

    @Test
    void oneThatNoGatewayServesIsNeverReady() {
        assertThat(ready(next(NEW, gateway("b", Reason.SUSPENDED)))).isEqualTo("Pending");
        assertThat(ready(next(LIVE, gateway("b", Reason.HOST_UNREACHABLE)))).isEqualTo("Pending");
    }

    @Test
    void aGatewayThatLosesTheNamesEndsReadyThoughAnotherHasThem() {
        AllowedDomainStatus onBoth = next(NEW, gateway("a", null), gateway("b", null));

        assertThat(ready(next(onBoth, gateway("a", null), gateway("b", Reason.ROLLED_BACK))))
                .isEqualTo("Pending");
    }

    @Test
    void aGatewayWithoutAPlanIsNotTakenForMissing() {
        List<ReconciledGateway> failed = List.of(new ReconciledGateway(
                new ObjectRef("v", "EdgeGateway", "", "a", "", ""), 1, Result.failed(Reason.OPERATOR_ERROR, ""), null));

        assertThat(DomainStatuses.next(LIVE, SHOP, List.of(), failed, Instant.EPOCH))
                .isEqualTo(LIVE);
        assertThat(ready(DomainStatuses.next(NEW, SHOP, List.of(), failed, Instant.EPOCH)))
                .isEqualTo("Pending");
    }

    private static AllowedDomainStatus next(AllowedDomainStatus previous, DomainStatuses.GatewayVerdict... judged) {
        return DomainStatuses.next(previous, SHOP, List.of(judged), List.of(), Instant.EPOCH);
    }

    private static String ready(AllowedDomainStatus status) {
        return status.conditions().get(0).reason();
    }

    /** @param fault null for one that serves the plan. Any other serves no name. */
    private static DomainStatuses.GatewayVerdict gateway(String name, Reason fault) {
        EdgeGatewaySpec spec = new ObjectMapper()
                .convertValue(
                        Map.of("suspend", fault == Reason.SUSPENDED, "hosts", List.of(Map.of("name", "h"))),
                        EdgeGatewaySpec.class);
        Planning planning = Planner.plan(name, spec, Snapshot.EMPTY.with(Kinds.ALLOWED_DOMAIN, List.of(SHOP)));
        HostOutcome.Goal goal = new HostOutcome.Goal(1, planning.plan().config(), "", false);
        HostOutcome outcome = new HostOutcome(
                goal,
                fault == null ? null : new Problem(fault, "private"),
                new HostOutcome.Serving(
                        "r",
                        "2.6",
                        fault == null ? planning.plan().names() : Names.NONE,
                        List.of(),
                        Map.of(),
                        List.of()));
        GatewayState state = new GatewayState(name, spec, goal, planning, Map.of("h", outcome), List.of(), "us");
        return new DomainStatuses.GatewayVerdict(
                state, NameProgress.at(state), planning.verdicts().get(0));
    }
}
