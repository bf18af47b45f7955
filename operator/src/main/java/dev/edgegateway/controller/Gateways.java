package dev.edgegateway.controller;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.host.Fleet;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.view.ObjectRef;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The gateways that this process runs. */
final class Gateways implements AutoCloseable {
    private final Map<String, Gateway> running = new ConcurrentHashMap<>();
    private final Function<ObjectRef, Fleet> fleets;
    private final Consumer<String> removed;
    private final Runnable reported;
    private volatile @Nullable Supplier<List<String>> expected;
    private volatile boolean synced;

    Gateways(Function<ObjectRef, Fleet> fleets, Consumer<String> removed, Runnable reported) {
        this.fleets = fleets;
        this.removed = removed;
        this.reported = reported;
    }

    /** @param names of the gateways in the cluster */
    void expect(Supplier<List<String>> names) {
        expected = names;
    }

    void synced() {
        synced = true;
        reported.run();
    }

    Set<String> names() {
        return running.keySet();
    }

    Gateway of(EdgeGateway resource) {
        ObjectRef ref = ObjectRef.of(resource);
        Gateway known = running.get(ref.name());
        if (known != null && !known.ref().uid().equals(ref.uid())) {
            remove(ref.name());
        }
        return running.computeIfAbsent(ref.name(), name -> new Gateway(ref, fleets.apply(ref)));
    }

    void report(Gateway gateway, EdgeGateway resource, GatewayState state) {
        gateway.report(new Gateway.Report(state, Stored.of(resource, EdgeGatewayStatus.NONE)));
        reported.run();
    }

    void remove(String name) {
        Gateway gateway = running.remove(name);
        if (gateway != null) {
            gateway.close();
            removed.accept(name);
        }
        reported.run();
    }

    List<Gateway.Report> reports() {
        return running.values().stream()
                .flatMap(gateway -> gateway.report().stream())
                .toList();
    }

    /** The state of every gateway, or nothing while one has no plan yet: its absence would read as NoGateway. */
    Optional<List<GatewayState>> allStates() {
        Supplier<List<String>> names = expected;
        if (!synced || names == null) {
            return Optional.empty();
        }
        List<GatewayState> states = reports().stream()
                .map(Gateway.Report::state)
                .sorted(Comparator.comparing(GatewayState::name))
                .toList();
        return states.stream().map(GatewayState::name).toList().containsAll(names.get())
                ? Optional.of(states)
                : Optional.empty();
    }

    @Override
    public void close() {
        running.values().forEach(Gateway::close);
    }
}
