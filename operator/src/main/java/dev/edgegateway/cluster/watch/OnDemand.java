package dev.edgegateway.cluster.watch;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** A group of watches that runs only while some gateway uses it. Otherwise it has no thread and sends no request. */
final class OnDemand<G extends OnDemand.Group> implements AutoCloseable {
    interface Group {
        List<Watch<?>> watches();
    }

    private final Supplier<G> groups;
    private final Runnable ended;
    private final Set<String> users = new HashSet<>();
    private volatile Optional<G> running = Optional.empty();

    /** @param groups makes a group anew for each run, so that no view outlives the run that read it */
    OnDemand(Supplier<G> groups, Runnable ended) {
        this.groups = groups;
        this.ended = ended;
    }

    /** @param user the gateway's uid */
    synchronized G use(String user) {
        users.add(user);
        if (running.isEmpty()) {
            running = Optional.of(groups.get());
            running.get().watches().forEach(Watch::start);
        }
        return running.get();
    }

    synchronized void release(String user) {
        if (users.remove(user) && users.isEmpty()) {
            close();
            ended.run();
        }
    }

    Optional<G> running() {
        return running;
    }

    @Override
    public synchronized void close() {
        running.ifPresent(group -> group.watches().forEach(Watch::close));
        running = Optional.empty();
    }
}
