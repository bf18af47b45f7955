package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.state.Attempt;
import dev.edgegateway.converge.state.Round;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.model.HostPaths;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.util.Optional;

/** Puts HAProxy on a host, and ties our config into its package and service. */
final class Installation {
    private Installation() {}

    static Optional<Attempt> install(Round round, Observation seen) {
        if (seen.machine().installed()) {
            round.achieved(Task.INSTALL);
            return Optional.empty();
        }
        HostPaths paths = round.target().paths();
        if (!seen.machine().root() || !paths.isSystem() || !paths.haproxy().equals(HostPaths.DEBIAN.haproxy())) {
            return Optional.of(
                    round.rest(
                            new Problem(
                                    Reason.INSTALL_FAILED,
                                    paths.haproxy()
                                            + " is not there. Install HAProxy, or set paths.haproxy. The operator installs it only as root and at Debian's paths.")));
        }
        return Optional.of(round.orRest(round.attempt(Task.INSTALL, new Action.Install())));
    }

    /** The edge serves without this, so a failure is worth a warning and no more. */
    static Optional<Attempt> integrate(Round round, Observation seen, Ownership ownership) {
        if (seen.machine().integrated()) {
            round.achieved(Task.INTEGRATE);
            return Optional.empty();
        }
        return ownership.isAdoption() || seen.folder().configKind() != Observation.ConfigKind.LINKED
                ? Optional.empty()
                : round.write(Task.INTEGRATE, new Action.Integrate(), seen).toOptional();
    }
}
