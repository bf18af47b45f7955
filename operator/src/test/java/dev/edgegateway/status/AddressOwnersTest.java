package dev.edgegateway.status;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Names;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.view.Snapshot;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AddressOwnersTest {
    private static final String OLD = "203.0.113.10";
    private static final String NEW = "203.0.113.11";

    private final AddressOwners owners = new AddressOwners();

    @BeforeEach
    void seeTheOldAddress() {
        owners.see(List.of(gateway(false, OLD)));
    }

    @Test
    void anAddressThatTheHostHasGivenUpMayGoAndAnUnknownOneMayNot() {
        List<GatewayState> moved = List.of(gateway(false, NEW));
        owners.see(moved);

        assertThat(owners.mayWithdraw(OLD)).isTrue();
        assertThat(owners.mayWithdraw("203.0.113.99")).isFalse();
        assertThat(List.of(OLD, NEW, "203.0.113.99"))
                .filteredOn(address -> owners.isForeignTo(moved, address))
                .containsExactly(OLD);
    }

    @Test
    void theAddressOfADeletedGatewayMayGoOnlyIfItsHostsWereRestored() {
        owners.see(List.of());
        assertThat(owners.mayWithdraw(OLD)).isFalse();

        owners.see(List.of(gateway(true, OLD)));
        owners.see(List.of());
        assertThat(owners.mayWithdraw(OLD)).isTrue();
    }

    @Test
    void aGatewayThatRestoredItsHostsUnseenGivesUpItsAddressOnceItIsGone() {
        owners.seeExisting(List.of());
        owners.see(List.of());
        assertThat(owners.mayWithdraw(OLD)).as("under Retain").isFalse();

        owners.see(List.of(gateway(false, OLD, "Restore")));
        owners.seeExisting(List.of("edge"));
        owners.see(List.of());
        assertThat(owners.mayWithdraw(OLD)).as("without a plan").isFalse();

        owners.seeExisting(List.of());
        assertThat(owners.mayWithdraw(OLD)).isTrue();
    }

    @Test
    void aGatewayThatIsCreatedAnewTakesNothingBackBeforeItHasSeenItsHost() {
        owners.see(List.of(gateway(false, null)));

        assertThat(owners.mayWithdraw(OLD)).isFalse();
    }

    private static GatewayState gateway(boolean restores, String address) {
        return gateway(restores, address, "Retain");
    }

    /** @param address that of its first host, or null if that host has not been seen */
    private static GatewayState gateway(boolean restores, String address, String deletionPolicy) {
        EdgeGatewaySpec spec = new ObjectMapper()
                .convertValue(
                        Yaml.parse(
                                "hosts: [{name: a, address: a.test, secretName: s}, {name: never-seen, address: b.test, secretName: s}]\ndeletionPolicy: "
                                        + deletionPolicy),
                        EdgeGatewaySpec.class);
        Planning planning = Planner.plan("edge", spec, Snapshot.EMPTY);
        HostOutcome.Goal goal = new HostOutcome.Goal(1, planning.plan().config(), "", restores);
        Map<String, HostOutcome> outcomes = address == null
                ? Map.of()
                : Map.of(
                        "a",
                        new HostOutcome(
                                goal,
                                null,
                                new HostOutcome.Serving(
                                        "r", "3.0", Names.NONE, List.of(), Map.of(), List.of(new IpAddress(address)))));
        return new GatewayState("edge", spec, goal, planning, outcomes, List.of(), "us");
    }
}
