package dev.edgegateway.cluster.watch;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.MissingNode;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.view.Kind;
import dev.edgegateway.view.Kinds;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class WatchHealthTest {
    private static final Freshness UNREAD = Freshness.begun(0);
    private static final Freshness READ = UNREAD.proved(1);

    static List<Kind<?>> kinds() {
        return Kinds.PLANNED;
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void aKindThatWasNeverReadKeepsThePlanFromTheHostsUnlessThePlanAllowsForIt(Kind<?> kind) {
        WatchHealth health = WatchHealth.of(Map.of(kind, refused(UNREAD)));

        assertThat(health.reading()).isFalse();
        assertThat(health.unread().isEmpty()).isEqualTo(kind.is(Kind.Trait.PLANNED_UNREAD));
        assertThat(health.unread().or(health::stale)).isPresent();
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void aKindThatWasReadOnceHoldsUpNoPlan(Kind<?> kind) {
        WatchHealth health = WatchHealth.of(Map.of(kind, refused(READ)));

        assertThat(health.unread()).isEmpty();
        assertThat(health.stale().orElseThrow().message()).contains("kind " + kind.name(), "403");
    }

    @Test
    void aFirstListIsWaitedForWhileAnotherKindIsStale() {
        assertThat(WatchHealth.of(Map.of(Kinds.PARENT, refused(READ), Kinds.SERVICE, UNREAD))
                        .reading())
                .isTrue();
    }

    private static Freshness refused(Freshness before) {
        Freshness.Outage outage = new Freshness.Outage(ApiFailure.answered(403, MissingNode.getInstance()), false);
        return before.failed(outage, 2).failed(outage, 2 + Freshness.GRACE.toNanos());
    }
}
