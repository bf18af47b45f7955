package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.HostPaths;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;

/** Puts HAProxy on a host, and ties our config into its package and service. */
final class Installation {
    private Installation() {}

    static StepResult install(WorkerState state) {
        Observation.Machine machine = state.seen().machine();
        if (machine.installed()) {
            return StepResult.none(state.achieved(Task.INSTALL));
        }
        HostPaths paths = state.target().paths();
        if (!machine.root() || !paths.isSystem() || !paths.haproxy().equals(HostPaths.DEBIAN.haproxy())) {
            String advice =
                    " is not there. Install HAProxy, or set paths.haproxy. The operator installs it only as root and at Debian's paths.";
            return StepResult.blocked(state, new Problem(Reason.INSTALL_FAILED, paths.haproxy() + advice));
        }
        return StepResult.of(state, Task.INSTALL, new Action.Install());
    }

    /** The edge serves without this, so a failure is worth a warning and no more. */
    static StepResult integrate(WorkerState state, HostPlan plan) {
        if (state.seen().machine().integrated()) {
            return StepResult.none(state.achieved(Task.INTEGRATE));
        }
        return plan.ownership().kind() != Ownership.Kind.OURS
                        || state.seen().folder().configKind() != Observation.ConfigKind.LINKED
                ? StepResult.none(state)
                : StepResult.write(state, Task.INTEGRATE, new Action.Integrate());
    }
}
