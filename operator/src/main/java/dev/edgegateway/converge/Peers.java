package dev.edgegateway.converge;

import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a worker knows of the others.
 *
 * @param hosts the other hosts of its gateway
 * @param liveOwners the name of each gateway that this process runs, by its owner id
 */
public record Peers(List<Peer> hosts, Map<String, String> liveOwners) {
    public static final Peers NONE = new Peers(List.of(), Map.of());

    /** @param ahead whether it stands earlier in the spec */
    public record Peer(String name, boolean ahead, Status status) {}

    /**
     * @param machine which machine and folder it last saw, or empty
     * @param starting whether its first login and look are still under way
     * @param turnUntil how long a reload of its host may still be running
     */
    public record Status(
            String claimant,
            String machine,
            boolean starting,
            boolean connected,
            Instant turnUntil,
            @Nullable Rejection rejected) {
        public Status withoutTurn() {
            return new Status(claimant, machine, starting, connected, Instant.EPOCH, rejected);
        }

        /** What remains of a worker that has stopped: a reload that it began may go on. */
        public Status stopped() {
            return new Status(claimant, machine, false, false, turnUntil, null);
        }
    }

    public record Rejection(EdgeConfig config, Reason reason) {}

    /** An earlier entry for the same machine and folder. After a reboot, its token there shows that until it is back. */
    public Optional<Peer> twinOf(Observation seen) {
        return hosts.stream()
                .filter(Peer::ahead)
                .filter(peer -> peer.status().machine().equals(seen.machine().id())
                        || (!peer.status().connected()
                                && seen.isClaimedBy(peer.status().claimant())))
                .findFirst();
    }

    /**
     * Whether this host has to wait with a reload. One that stands earlier and has not been seen yet may be the same
     * machine. A reload that is known to be on the same machine is waited for by that machine's own lock.
     */
    public boolean holdUpReload(Observation seen, Instant now) {
        return hosts.stream()
                .anyMatch(peer -> (peer.ahead() && peer.status().starting())
                        || (peer.status().turnUntil().isAfter(now)
                                && !peer.status()
                                        .machine()
                                        .equals(seen.machine().id())));
    }

    /** Why this host must not try the config. */
    public Optional<Problem> halt(EdgeConfig config) {
        return hosts.stream()
                .flatMap(peer -> Stream.ofNullable(peer.status().rejected())
                        .filter(rejection -> rejection.config().equals(config))
                        .map(rejection -> new Problem(
                                Reason.ROLLOUT_HALTED,
                                "the new config failed on host " + peer.name() + " ("
                                        + rejection.reason().text()
                                        + "), so it is not tried here. Fix or suspend that host.")))
                .findFirst();
    }
}
