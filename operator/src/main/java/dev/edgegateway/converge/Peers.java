package dev.edgegateway.converge;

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
    public record Peer(String name, boolean ahead, Posting posting) {}

    /**
     * @param machine which machine and folder it last saw, or empty
     * @param starting whether its first login and look are still under way
     * @param turnUntil how long a reload of its host may still be running
     */
    public record Posting(
            String claimant,
            String machine,
            boolean starting,
            boolean connected,
            Instant turnUntil,
            @Nullable Rejection rejected) {
        public Posting withoutTurn() {
            return new Posting(claimant, machine, starting, connected, Instant.EPOCH, rejected);
        }

        /** What remains of a worker that has stopped: a reload that it began may go on. */
        public Posting stopped() {
            return new Posting(claimant, machine, false, false, turnUntil, null);
        }
    }

    public record Rejection(EdgeConfig config, Reason reason) {}

    /** An earlier entry for the same machine and folder. After a reboot, its token there shows that until it is back. */
    Optional<Peer> twinOf(Observation seen) {
        return hosts.stream()
                .filter(Peer::ahead)
                .filter(peer -> peer.posting().machine().equals(seen.machine().id())
                        || (!peer.posting().connected()
                                && seen.isClaimedBy(peer.posting().claimant())))
                .findFirst();
    }

    /**
     * Whether this host has to wait with a reload. One that stands earlier and has not been seen yet may be the same
     * machine. A reload that is known to be on the same machine is waited for by that machine's own lock.
     */
    boolean holdUpReload(Observation seen, Instant now) {
        return hosts.stream()
                .anyMatch(peer -> (peer.ahead() && peer.posting().starting())
                        || (peer.posting().turnUntil().isAfter(now)
                                && !peer.posting()
                                        .machine()
                                        .equals(seen.machine().id())));
    }

    /** Why this host must not try the config. */
    Optional<Problem> halt(EdgeConfig config) {
        return hosts.stream()
                .flatMap(peer -> Stream.ofNullable(peer.posting().rejected())
                        .filter(rejection -> rejection.config().equals(config))
                        .map(rejection -> new Problem(
                                Reason.ROLLOUT_HALTED,
                                "the new config failed on host " + peer.name() + " ("
                                        + rejection.reason().text()
                                        + "), so it is not tried here. Fix or suspend that host.")))
                .findFirst();
    }
}
