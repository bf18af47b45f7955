package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.state.LastServed;
import dev.edgegateway.converge.state.NameLoss;
import dev.edgegateway.converge.state.Retries;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.IpAddress;
import java.util.List;
import java.util.Optional;

/** Forgets what a new assignment makes untrue: the waits after failures, or all that was known of another machine. */
final class AssignmentEffects {
    private AssignmentEffects() {}

    static WorkerState apply(WorkerState before, Assignment last) {
        Assignment next = before.job();
        WorkerState state = target(next).map(target -> movedTo(before, target)).orElse(before);
        if (!next.access().equals(last.access())) {
            state = state.achieved(Task.LOG_IN);
        }
        if (!floatingAddresses(next).equals(floatingAddresses(last))) {
            // The config is the same, and the host may now take it.
            state = state.with(Retries.NONE);
        }
        if (!next.services().equals(last.services())) {
            state = state.with(state.reloads().afterChangeOfServices(state.now()));
        }
        return next.goal().reconcileAt().equals(last.goal().reconcileAt())
                ? state
                : state.with(Retries.NONE).with(state.reloads().allowingOne());
    }

    private static WorkerState movedTo(WorkerState state, HostTarget target) {
        String place = target.login().address() + " " + target.login().port().number() + " "
                + target.paths().configDir();
        return place.equals(state.session().place())
                ? state
                : state.with(state.session().movedTo(place))
                        .with(Retries.NONE)
                        .with(LastServed.UNKNOWN)
                        .with(NameLoss.NONE)
                        .withOutage(null);
    }

    private static List<IpAddress> floatingAddresses(Assignment job) {
        return target(job).map(HostTarget::floatingAddresses).orElse(List.of());
    }

    private static Optional<HostTarget> target(Assignment job) {
        return job.access().toOptional().map(Assignment.Access::target);
    }
}
