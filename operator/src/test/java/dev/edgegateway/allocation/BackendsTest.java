package dev.edgegateway.allocation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.status.ServiceBackends;
import dev.edgegateway.view.PodsView;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BackendsTest {
    private final ServiceScenario edge = new ServiceScenario();

    private Condition backends(Condition previous, Optional<PodsView> pods, boolean local) {
        return ServiceBackends.next(previous, pods, local, List.of(edge.state), Instant.EPOCH);
    }

    @ParameterizedTest
    @CsvSource({
        "false, false, False NoReadyPods",
        "false, true, False NoReadyPods",
        "true, false, True Healthy",
        "true, true, False NoWorkerWithPod"
    })
    void aPodOnANodeThatIsNoWorkerCountsUnlessThePolicyIsLocal(boolean ready, boolean local, String expected) {
        edge.gateway("workers: {servers: []}");

        Condition condition =
                backends(null, Optional.of(new PodsView("game", ready, ready ? Set.of("elsewhere") : Set.of())), local);

        assertThat(condition.status() + " " + condition.reason()).isEqualTo(expected);
    }

    @Test
    void theConditionStandsWhileThePodsAreNotKnown() {
        edge.settle();
        Condition healthy = backends(null, Optional.of(new PodsView("game", true, Set.of("any"))), true);

        assertThat(healthy.holds()).isTrue();
        assertThat(backends(healthy, Optional.empty(), true)).isEqualTo(healthy);
        assertThat(backends(null, Optional.empty(), true)).isNull();
    }
}
