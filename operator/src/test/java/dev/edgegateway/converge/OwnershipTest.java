package dev.edgegateway.converge;

import static dev.edgegateway.converge.Assignments.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Reason;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OwnershipTest {
    private static final String OWN_SITES = """
            frontend web
              bind *:80
            listen mail
              bind :25
              server postfix 10.0.0.9:25
            backend cluster
              server w 10.0.0.1:30080
            """;

    private final SimulatedWorker owner = SimulatedWorker.serving(Assignments.of(100, names(1)));
    private final FakeHost host = owner.host;

    @ParameterizedTest
    @CsvSource({"state,false", "copy,false", "both,false", "folder,false", "state,true", "both,true", "folder,true"})
    void aRivalNeverGetsAHostThatHasLostItsRecords(String lost, boolean bothRestart) {
        SimulatedWorker rival =
                new SimulatedWorker(host, "rival", Assignments.of(101, names(2), policy("them", false, false)));
        rival.settle();
        host.state = lost.equals("copy") ? host.state : null;
        host.stateCopy = lost.equals("state") ? host.stateCopy : null;
        if (lost.equals("folder")) {
            host.wipe();
        }
        SimulatedWorker waiting = bothRestart ? new SimulatedWorker(host, "rival again", rival.job) : rival;
        SimulatedWorker rightful = bothRestart ? new SimulatedWorker(host, "owner again", owner.job) : owner;

        waiting.run(Duration.ofMinutes(2));
        assertThat(waiting.reason()).isEqualTo(Reason.HOST_OWNED);

        rightful.run(Duration.ofMinutes(1));
        assertThat(List.of(host.state.owner(), host.stateCopy.owner())).containsOnly("us");
        assertThat(host.serves(names(1), 100)).isTrue();
    }

    @Test
    void aLiveOwnerIsNamedAndAdoptionIsNotAdvised() {
        SimulatedWorker lan =
                new SimulatedWorker(host, "lan", Assignments.of(101, names(2), policy("them", false, false)));
        lan.peers = () -> new Peers(List.of(), Map.of("us", "public"));
        lan.settle();

        assertThat(lan.message())
                .contains("live gateway public", "paths.configDir")
                .doesNotContain("adopt");
    }

    @Test
    void theLaterOfTwoEntriesForOneMachineIsRefusedAlsoJustAfterAReboot() {
        SimulatedWorker twin = new SimulatedWorker(host, "twin", Assignments.of(101, names(1)));
        twin.peers = () -> new Peers(List.of(new Peers.Peer("pve", true, owner.state.status())), Map.of());
        twin.settle();
        assertThat(twin.message()).contains("same machine and folder as host pve");

        host.faults.add(FakeHost.Fault.UNREACHABLE);
        owner.run(Duration.ofSeconds(10));
        host.faults.clear();
        host.machine = "rebooted";
        twin.run(Duration.ofMinutes(1));

        assertThat(twin.reason()).isEqualTo(Reason.SPEC_INVALID);
        assertThat(host.serves(names(1), 100)).isTrue();
    }

    @Test
    void anAdoptionWaitsForPortsAndWarnsOfServers() {
        FakeHost foreign = new FakeHost("foreign");
        foreign.foreignConfig = OWN_SITES;
        SimulatedWorker worker =
                new SimulatedWorker(foreign, "new", Assignments.of(100, names(1), policy("us", true, false)));
        worker.settle();
        assertThat(worker.reason()).isEqualTo(Reason.WOULD_DROP_PORTS);
        assertThat(worker.message()).contains("0.0.0.0:25", "postfix").doesNotContain(":80");
        assertThat(foreign.token).isEmpty();

        worker.job = Assignments.of(100, names(1), policy("us", true, true));
        worker.settle();
        assertThat(worker.noticed()).containsExactly("Adopted", "ServersDropped");
        assertThat(worker.notices.get(1).message())
                .contains("postfix 10.0.0.9:25")
                .doesNotContain("10.0.0.1");
    }

    private static Assignment.Policy policy(String owner, boolean adopt, boolean allowDrop) {
        return new Assignment.Policy(owner, adopt, allowDrop, Duration.ofSeconds(30), Assignments.FIRST_SPEC);
    }
}
