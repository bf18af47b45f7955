package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Reply;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.Notice;
import java.time.Duration;
import java.util.List;

/** Bounds the number of old HAProxy workers, each of which would otherwise live for as long as it has a connection. */
final class OldWorkers {
    private static final int MOST = 20;

    /** The worker that a reload has just replaced may end by itself, since idle HTTP connections close after 10 s. */
    private static final Duration GRACE = Duration.ofSeconds(12);

    private OldWorkers() {}

    static StepResult next(WorkerState state, HostPlan plan) {
        HaproxyProcess haproxy = state.seen().haproxy();
        int surplus = haproxy.oldWorkers() - MOST;
        if (surplus <= 0) {
            return StepResult.none(state.achieved(Task.TRIM));
        }
        boolean mayEndByItself = surplus == 1
                && state.observed()
                        .checkedAt()
                        .isBefore(state.reloads().countedAt().plus(GRACE));
        return mayEndByItself || !haproxy.answers() || plan.ownership().kind() != Ownership.Kind.OURS
                ? StepResult.none(state)
                : StepResult.write(state, Task.TRIM, new Action.EndOldWorkers(haproxy.master(), MOST));
    }

    static List<Notice> notices(Reply.Ended ended) {
        return ended.connections().stream()
                .map(count -> Notice.warning(
                        "OldWorkerEnded",
                        "reloads had left more than " + MOST
                                + " old HAProxy workers, so the operator ended the one with the fewest connections, which had "
                                + count
                                + ". The Events of the reloads say what keeps changing."))
                .toList();
    }
}
