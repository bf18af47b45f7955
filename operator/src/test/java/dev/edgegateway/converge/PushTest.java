package dev.edgegateway.converge;

import static dev.edgegateway.converge.Assignments.client;
import static dev.edgegateway.converge.Assignments.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.observed.PushMark;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.model.ServiceRequest;
import dev.edgegateway.model.SpecVersion;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PushTest {
    private static final ServiceRequest WIDE = Assignments.service("game", ServicePort.Protocol.UDP, 2000, client(1));
    private static final ServiceRequest NARROW = Assignments.service("game", ServicePort.Protocol.UDP, 2000, client(2));
    private static final Origin PUSH = new Origin.Push(Instant.EPOCH.plusSeconds(10));

    private final SimulatedWorker operator = SimulatedWorker.serving(plan(100, WIDE, Assignments.FIRST_SPEC));
    private final FakeHost host = operator.host;

    @Test
    void aPushThatOnlyNarrowsAUdpServiceStandsUntilTheClusterAgrees() {
        start(plan(100, NARROW, PUSH));

        SimulatedWorker back = start(operator.job);
        assertThat(back.reason()).isEqualTo(Reason.PUSHED);
        assertThat(host.serves(NARROW)).isTrue();

        back.job = plan(100, NARROW, Assignments.FIRST_SPEC);
        back.settle();
        assertThat(back.reason()).isNull();
        assertThat(host.state.push()).isNull();
    }

    @ParameterizedTest
    @CsvSource({"uid/1,first,true", "uid/1,with new defaults,true", "rebuilt/1,first,true", "uid/2,second,false"})
    void aPushStandsUntilTheSpecChanges(String version, String hash, boolean stands) {
        start(plan(101, WIDE, PUSH));
        assertThat(start(operator.job).reason()).isEqualTo(Reason.PUSHED);

        SimulatedWorker later = start(plan(100, WIDE, spec(version, hash, 0, 0)));
        assertThat(later.reason()).isEqualTo(stands ? Reason.PUSHED : null);
        assertThat(host.serves(names(1), stands ? 101 : 100)).isTrue();
    }

    @Test
    void aChangeOfTheSpecEndsAPushThatTheRunningOperatorHasYetToNotice() {
        start(plan(101, WIDE, PUSH));

        operator.job = plan(102, WIDE, spec("uid/2", "second", 0, 0));
        operator.run(Duration.ofSeconds(5));
        assertThat(host.serves(names(1), 102)).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"'',true", "uid/1,true", "uid/0,false"})
    void aMarkWithoutAHashGoesByItsVersion(String over, boolean stands) {
        start(plan(101, WIDE, PUSH));
        host.state = host.state.with(
                SpecVersion.UNKNOWN, new PushMark(Instant.EPOCH.plusSeconds(10), new SpecVersion(over, "")));

        start(operator.job);
        assertThat(host.serves(names(1), stands ? 101 : 100)).isTrue();
    }

    /** The push is at second 10. */
    @ParameterizedTest
    @CsvSource({
        "a label after it,uid/1,first,0,20,true",
        "an edit before it,uid/2,second,0,5,true",
        "an edit after it,uid/2,second,0,20,false",
        "the same gateway anew,rebuilt/1,first,20,20,true",
        "another gateway anew,rebuilt/1,second,20,20,false"
    })
    void onlyALaterSpecEndsAPushThatNoOperatorHasSeen(
            String change, String version, String hash, int created, int written, boolean stands) {
        start(plan(101, WIDE, PUSH));

        start(plan(100, WIDE, spec(version, hash, created, written)));

        assertThat(host.serves(names(1), stands ? 101 : 100)).as(change).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"0,true", "20,false"})
    void onAHostThatKnowsNoSpecOnlyANewGatewayEndsAPush(int created, boolean stands) {
        host.state = host.state.with(SpecVersion.UNKNOWN, null);
        start(plan(101, WIDE, PUSH));

        start(plan(100, WIDE, spec("uid/1", "first", created, 20)));

        assertThat(host.serves(names(1), stands ? 101 : 100)).isTrue();
    }

    private static Origin spec(String version, String hash, int created, int written) {
        return new Origin.Cluster(
                new SpecVersion(version, hash), Instant.ofEpochSecond(created), Instant.ofEpochSecond(written));
    }

    private SimulatedWorker start(Assignment job) {
        SimulatedWorker worker =
                new SimulatedWorker(host, job.policy().origin() instanceof Origin.Push ? "push-1" : "back", job);
        worker.run(Duration.ofMinutes(1));
        return worker;
    }

    private static Assignment plan(int maxConnections, ServiceRequest service, Origin origin) {
        Assignment.Policy policy = new Assignment.Policy("us", false, false, Duration.ofSeconds(30), origin);
        return Assignments.with(Assignments.of(maxConnections, names(1), policy), List.of(service), List.of());
    }
}
