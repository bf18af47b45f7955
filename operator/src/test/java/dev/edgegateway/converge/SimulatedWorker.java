package dev.edgegateway.converge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.state.Decision;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.converge.step.Convergence;
import dev.edgegateway.converge.step.NamesAhead;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The worker's loop against a {@link FakeHost}, on a clock that moves only when a test says so. */
final class SimulatedWorker {
    static final Instant START = Instant.EPOCH.plus(Duration.ofDays(1));

    /** An action other than a rest, and when it was taken. */
    record Step(Instant at, Action action) {}

    final FakeHost host;
    final List<Step> steps = new ArrayList<>();
    final List<Notice> notices = new ArrayList<>();
    Instant now = START;
    Supplier<Peers> peers = () -> Peers.NONE;
    boolean holdsLease = true;
    Assignment job;
    WorkerState memory;

    private Reply reply = Reply.DONE;
    private String token = "";

    SimulatedWorker(FakeHost host, String claimant, Assignment first) {
        this.host = host;
        this.memory = new WorkerState(claimant);
        this.job = first;
    }

    /** One that has brought a fresh host to its first assignment, long enough ago for every allowance to be back. */
    static SimulatedWorker serving(Assignment first) {
        SimulatedWorker worker = new SimulatedWorker(new FakeHost("machine"), "first", first);
        worker.run(Duration.ofMinutes(1));
        worker.steps.clear();
        worker.notices.clear();
        return worker;
    }

    /** Works until the first rest, in no time. */
    void settle() {
        run(Duration.ZERO);
    }

    void run(Duration time) {
        Instant end = now.plus(time);
        for (int withoutRest = 0; ; withoutRest++) {
            assertThat(withoutRest)
                    .as("actions in a row, which is a spin if there are many")
                    .isLessThan(60);
            if (step() instanceof Action.Rest rest) {
                assertThat(rest.until()).isAfter(now);
                if (rest.until().isAfter(end)) {
                    now = end;
                    return;
                }
                now = rest.until();
                withoutRest = 0;
            }
        }
    }

    Action step() {
        Action action = decide();
        perform(action);
        return action;
    }

    Optional<NamesAhead> herald(Assignment next) {
        return NamesAhead.of(next, reply, peers.get(), memory, now);
    }

    Action decide() {
        Decision decision = Convergence.decide(job, reply, peers.get(), memory, now);
        memory = decision.memory();
        notices.addAll(decision.notices());
        return decision.action();
    }

    void perform(Action action) {
        if (action instanceof Action.Rest) {
            reply = Reply.DONE;
            return;
        }
        steps.add(new Step(now, action));
        if (action instanceof Action.Claim && !holdsLease) {
            reply = new Reply.Failed(new Problem(Reason.HOST_ERROR, "the Lease is another's"));
            return;
        }
        reply = host.perform(action, token, now);
        if (action instanceof Action.LogIn) {
            token = "";
        } else if (action instanceof Action.Claim && reply instanceof Reply.Done) {
            token = host.token;
        }
    }

    /** Null while the host is ready. */
    Reason reason() {
        return memory.outcome().map(HostOutcome::problem).map(Problem::reason).orElse(null);
    }

    String message() {
        return memory.outcome().orElseThrow().problem().message();
    }

    <T extends Action> List<T> actions(Class<T> type) {
        return steps.stream()
                .map(Step::action)
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    List<String> noticed() {
        return notices.stream().map(Notice::reason).toList();
    }
}
