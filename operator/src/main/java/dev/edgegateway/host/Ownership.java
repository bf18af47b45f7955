package dev.edgegateway.host;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.HostPaths;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Whether a gateway may change a host. */
final class Ownership {
    private Ownership() {}

    /** Whether changing the host takes it from someone: another gateway, or whoever wrote its config. */
    static boolean isAdoption(Observation seen, Assignment.Policy policy) {
        String owner = seen.state().owner();
        return owner.isEmpty() ? seen.hasForeignConfig() : !owner.equals(policy.owner());
    }

    static Optional<Problem> objection(Observation seen, Assignment.Policy policy, HostPaths paths) {
        HostState state = seen.state();
        if (state.format() > StoredJson.FORMAT) {
            return refuse(
                    Reason.UNKNOWN_FORMAT,
                    "a newer edgegateway wrote its folder, in format " + state.format() + ". Upgrade the operator.");
        }
        if (!state.owner().equals(policy.owner()) && state.formerOwners().contains(policy.owner())) {
            return refuse(
                    Reason.HOST_OWNED,
                    "it was adopted from this gateway and belongs to " + Problem.quote(state.owner())
                            + ". To take it back, run `edgegateway-host clear-owners` on it and set adopt: true.");
        }
        if (!seen.otherConfigs().isEmpty()) {
            return refuse(
                    Reason.FOREIGN_CONFIG,
                    "its HAProxy was started with " + Problem.quote(seen.otherConfigs()) + ". Have it read only "
                            + paths.configDir() + "/haproxy.cfg, and move the rest to extraConfig.");
        }
        if (isAdoption(seen, policy) && !policy.adopt()) {
            return state.owner().isEmpty()
                    ? refuse(
                            Reason.FOREIGN_CONFIG,
                            paths.configDir()
                                    + "/haproxy.cfg is neither Debian's stock config nor ours, so it was left alone."
                                    + " Set adopt: true to take it over; the original is kept.")
                    : refuse(
                            Reason.HOST_OWNED,
                            "it belongs to " + Problem.quote(state.owner())
                                    + ". If that was this gateway, as before a cluster rebuild,"
                                    + " set ownerId to it. To take the host over, set adopt: true.");
        }
        if (state.hold() != null) {
            return refuse(
                    Reason.ROLLED_BACK,
                    "someone rolled it back to " + Problem.quote(state.hold())
                            + ", so it gets no changes. Run `edgegateway-host resume` on it.");
        }
        return Optional.empty();
    }

    static Optional<Problem> wouldDrop(Names onHost, Names planned) {
        List<DomainPattern> dropped = onHost.stream()
                .filter(entry -> !entry.getValue().equals(Admission.ACME)
                        && !entry.getValue().equals(Admission.REFUSE))
                .map(Map.Entry::getKey)
                .filter(pattern -> planned.match(pattern)
                        .filter(entry -> !entry.getValue().equals(Admission.ACME))
                        .isEmpty())
                .sorted()
                .toList();
        return dropped.isEmpty()
                ? Optional.empty()
                : refuse(
                        Reason.WOULD_DROP_NAMES,
                        "its list admits " + Problem.some(dropped)
                                + ", which the plan lacks. Add them (`edgegateway import` converts"
                                + " the list), or annotate the gateway edgegateway.dev/allow-drop=true.");
    }

    private static Optional<Problem> refuse(Reason reason, String message) {
        return Optional.of(new Problem(reason, message));
    }
}
