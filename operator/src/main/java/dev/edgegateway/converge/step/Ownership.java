package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Peers;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Whose a host is, and whether this gateway may change it.
 *
 * @param owner empty if the host has none, or has lost the record of it
 */
record Ownership(Kind kind, String owner) {
    enum Kind {
        /** It has the package's config, or none. */
        FREE,
        OURS,
        /** Someone wrote its config by other means. */
        FOREIGN,
        ANOTHER_GATEWAYS
    }

    /**
     * A host that runs one of our configs has an owner, even if no file says so any more. The owner is then the one that
     * this worker last saw there. If it saw none, the host is ours if the plan gives it the config that it runs.
     */
    static Ownership of(WorkerState state, Result<ConfigFile> planned) {
        Observation seen = state.seen();
        String ours = state.job().policy().owner();
        String owner = seen.state().owner();
        String running = seen.haproxy().description();
        Observation.ConfigKind kind = seen.folder().configKind();
        boolean remembered = !state.served().owner().isEmpty()
                && (kind == Observation.ConfigKind.LINKED || kind == Observation.ConfigKind.MISSING);
        if (owner.isEmpty() && running.isEmpty() && !remembered) {
            return new Ownership(seen.hasForeignConfig() ? Kind.FOREIGN : Kind.FREE, "");
        }
        if (owner.isEmpty()) {
            boolean same = planned.toOptional()
                    .filter(config -> config.hash().equals(running))
                    .isPresent();
            owner = state.served().owner().isEmpty() && same
                    ? ours
                    : state.served().owner();
        }
        return new Ownership(owner.equals(ours) ? Kind.OURS : Kind.ANOTHER_GATEWAYS, owner);
    }

    /** Whether changing the host takes it from someone. */
    boolean isAdoption() {
        return kind == Kind.FOREIGN || kind == Kind.ANOTHER_GATEWAYS;
    }

    /** Blocks all work on a host that this gateway may not change, or that someone has rolled back. */
    StepResult refusal(WorkerState state) {
        Optional<Problem> objection = objection(state);
        if (objection.isPresent()) {
            return StepResult.blocked(state.with(state.served().servesNothing()), objection.get());
        }
        String hold = state.seen().state().hold();
        if (hold == null) {
            return StepResult.none(state);
        }
        Problem rolledBack = new Problem(
                Reason.ROLLED_BACK,
                "someone rolled it back to " + Problem.quote(hold)
                        + ", so it gets no changes. Run `edgegateway-host resume` on it.");
        return Shipping.readNames(state).or(informed -> StepResult.blocked(informed, rolledBack));
    }

    private Optional<Problem> objection(WorkerState state) {
        Observation seen = state.seen();
        Assignment.Policy policy = state.job().policy();
        StoredState stored = seen.state();
        String config = state.target().paths().configDir() + "/haproxy.cfg";
        Optional<Peers.Peer> twin = state.peers().twinOf(seen);
        if (twin.isPresent()) {
            return refuse(
                    Reason.SPEC_INVALID,
                    "it is the same machine and folder as host " + twin.get().name()
                            + ", so this entry is not used. Remove it. For more addresses, add them to that host's bindAddresses.");
        }
        if (stored.format() > StoredState.FORMAT) {
            return refuse(
                    Reason.UNKNOWN_FORMAT,
                    "a newer edgegateway wrote its folder, in format " + stored.format() + ". Upgrade the operator.");
        }
        if (kind != Kind.OURS && stored.formerOwners().contains(policy.owner())) {
            return refuse(
                    Reason.HOST_OWNED,
                    "it was adopted from this gateway and belongs to " + Problem.quote(owner)
                            + ". To take it back, run `edgegateway-host clear-owners` on it and set adopt: true.");
        }
        if (!seen.haproxy().otherConfigs().isEmpty()) {
            return refuse(
                    Reason.FOREIGN_CONFIG,
                    "its HAProxy was started with "
                            + Problem.quote(seen.haproxy().otherConfigs()) + ". Have it read only " + config
                            + ", and move the rest to extraConfig.");
        }
        if (!isAdoption() || policy.adopt()) {
            return Optional.empty();
        }
        return kind == Kind.FOREIGN
                ? refuse(
                        Reason.FOREIGN_CONFIG,
                        config + " is neither Debian's stock config nor ours, so it was left alone."
                                + " Set adopt: true to take it over; the original is kept.")
                : refuse(Reason.HOST_OWNED, ownedBy(state.peers().liveOwners().get(owner)));
    }

    private String ownedBy(@Nullable String liveGateway) {
        if (owner.isEmpty()) {
            return "it runs the config of some gateway, but has lost its record of which. If that was this gateway, set adopt: true.";
        }
        if (liveGateway != null) {
            return "it belongs to the live gateway " + liveGateway + " (ownerId " + Problem.quote(owner)
                    + "), whose ports would close if this one took it over. To run both on this machine, give this gateway's host a"
                    + " paths.configDir and a paths.runDir of its own, and give each gateway its own bindAddresses and kubeApi port.";
        }
        return "it belongs to " + Problem.quote(owner) + ". If that was this gateway, as before a cluster rebuild,"
                + " set ownerId to it. To take the host over, set adopt: true.";
    }

    private static Optional<Problem> refuse(Reason reason, String message) {
        return Optional.of(new Problem(reason, message));
    }
}
