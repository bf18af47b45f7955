package dev.edgegateway.converge.observed;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.IpAddress;
import java.util.List;
import java.util.Map;

/**
 * The HAProxy that runs on a host, as far as it can be seen without a connection to its ports.
 *
 * @param master its master's pid, or 0 if it does not run
 * @param workers the master's children, old ones included
 * @param stopped those of them that a signal has stopped
 * @param answeredBy the pid that answered on the runtime socket, or 0 if none did
 * @param description the hash of its config, if that is one of ours and its own worker said so
 * @param otherConfigs the files besides haproxy.cfg that it was started with
 * @param closedFrontends those that a runtime command keeps from accepting
 * @param refused the connections and requests that the worker has refused since it started
 * @param listeners whoever listens on the stored release's addresses, or its own sockets if no release is stored
 * @param connections how many its workers, old ones included, have open to each address
 */
public record HaproxyProcess(
        long master,
        List<Long> workers,
        List<Long> stopped,
        long answeredBy,
        String description,
        String version,
        String otherConfigs,
        List<String> closedFrontends,
        long refused,
        List<Listener> listeners,
        List<Check> checks,
        Map<IpAddress, Integer> connections) {

    /** @param pid that of another program, or 0 if it cannot be seen */
    public record Listener(Bind bind, boolean ours, long pid) {}

    /** What HAProxy says of one server. Just after a reload it calls one up that it has not yet checked. */
    public record Check(IpAddress address, int port, boolean up, boolean pending, String result) {}

    public HaproxyProcess {
        if (answeredBy != master && !workers.contains(answeredBy)) {
            description = "";
            closedFrontends = List.of();
            checks = List.of();
        }
    }

    public boolean runs() {
        return master != 0;
    }

    /** Whether it answers on the runtime socket. If not, neither names nor a reload can be confirmed. */
    public boolean answers() {
        return runs() && (answeredBy == master || workers.contains(answeredBy));
    }

    public int oldWorkers() {
        return Math.max(0, workers.size() - 1);
    }

    public boolean isSameProcessAs(HaproxyProcess other) {
        return master == other.master && answeredBy == other.answeredBy && description.equals(other.description);
    }
}
