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

        /** The status of a worker that has stopped. A reload that it began may still be running. */
        public Status stopped() {
            return new Status(claimant, machine, false, false, turnUntil, null);
        }
    }

    public record Rejection(EdgeConfig config, Reason reason) {}

    /** Finds an earlier host of the spec that is the same machine and folder. A reboot changes the machine's id, so a peer
     * that has yet to reconnect is recognised by its token. */
    public Optional<Peer> twinOf(Observation seen) {
        return hosts.stream()
                .filter(Peer::ahead)
                .filter(peer -> peer.status().machine().equals(seen.machine().id())
                        || (!peer.status().connected()
                                && seen.isClaimedBy(peer.status().claimant())))
                .findFirst();
    }

    /**
     * Whether this host has to wait with a reload. It waits for an earlier host that has not been seen yet, which may be
     * the same machine, and for a reload on another machine. On the same machine, the host's lock keeps reloads apart.
     */
    public boolean holdUpReload(Observation seen, Instant now) {
        return hosts.stream()
                .anyMatch(peer -> (peer.ahead() && peer.status().starting())
                        || (peer.status().turnUntil().isAfter(now)
                                && !peer.status()
                                        .machine()
                                        .equals(seen.machine().id())));
    }

    /** Why this host must not try the config, if another host has rejected it. */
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
