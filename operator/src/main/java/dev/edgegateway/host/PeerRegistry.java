package dev.edgegateway.host;

import dev.edgegateway.converge.Peers;
import dev.edgegateway.converge.state.WorkerState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Where the workers of one gateway post what the others need to know. */
final class PeerRegistry {
    private final Map<String, String> liveOwners;
    private final Runnable wakeAll;
    private final Map<String, Peers.Status> statuses = new HashMap<>();
    private final List<Peers.Peer> departed = new ArrayList<>();
    private List<String> order = List.of();

    PeerRegistry(Map<String, String> liveOwners, Runnable wakeAll) {
        this.liveOwners = liveOwners;
        this.wakeAll = wakeAll;
    }

    synchronized void list(List<String> hosts) {
        order = hosts;
    }

    /** A new worker may take the name of one that is still ending. It then waits for that one's reload, as any peer does. */
    synchronized void join(String host, Peers.Status first) {
        Peers.Status before = statuses.put(host, first);
        if (before != null) {
            departed.add(new Peers.Peer(host, false, before.stopped()));
        }
    }

    synchronized Peers peersOf(String host) {
        List<Peers.Peer> peers = new ArrayList<>(departed);
        statuses.forEach((name, status) -> {
            if (!name.equals(host)) {
                int place = order.indexOf(name);
                peers.add(new Peers.Peer(name, place >= 0 && place < order.indexOf(host), status));
            }
        });
        return new Peers(peers, Map.copyOf(liveOwners));
    }

    /** A reload is posted only if the peers are still as they were when it was decided. Gives whether it was posted. */
    boolean post(String host, WorkerState next) {
        Peers.Status status = next.status();
        boolean changed;
        synchronized (this) {
            if (!holdsPlace(host, status)
                    || (next.action().reloads() && !peersOf(host).equals(next.peers()))) {
                return false;
            }
            changed = !status.equals(statuses.put(host, status));
        }
        if (changed) {
            wakeAll.run();
        }
        return true;
    }

    void leave(String host, Peers.Status last, Instant now) {
        synchronized (this) {
            if (holdsPlace(host, last)) {
                statuses.remove(host);
            }
            departed.removeIf(peer -> peer.status().claimant().equals(last.claimant()));
            departed.add(new Peers.Peer(host, false, last.stopped()));
            departed.removeIf(peer -> !peer.status().turnUntil().isAfter(now));
        }
        wakeAll.run();
    }

    private boolean holdsPlace(String host, Peers.Status status) {
        Peers.Status posted = statuses.get(host);
        return posted != null && posted.claimant().equals(status.claimant());
    }
}
