package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.ServerChecks;
import dev.edgegateway.converge.state.ObservationCache;
import dev.edgegateway.converge.state.Outage;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.IpAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** Says when the whole host is observed, and when its HAProxy alone is checked. */
final class ObservationSchedule {
    private static final Duration WHILE_CHECKS_ARE_PENDING = Duration.ofMillis(500);
    /** An old helper depends on HAProxy's checks, and a current one has news of its own. Both are read this often. */
    private static final Duration WHILE_FORWARDING = Duration.ofSeconds(2);
    /** Only a whole look shows that a port has come free, or that the host can now forward UDP. */
    private static final Duration WHILE_REFUSING = Duration.ofSeconds(10);

    private ObservationSchedule() {}

    /**
     * An observation that a newer plan has outdated still serves for one turn. Otherwise a plan that changes faster than
     * the host answers would have it observed for ever.
     */
    static StepResult beforeAnyWork(WorkerState state) {
        boolean unused =
                state.action() instanceof Action.Observe || state.action().prepares();
        return state.observed().observation() == null
                        || (!unused && state.observed().isOutdatedBy(state.job()))
                ? observe(state)
                : StepResult.none(state);
    }

    static StepResult beforeARest(WorkerState state) {
        if (state.observed().observation() == null) {
            return StepResult.none(state);
        }
        return state.observed().isOutdatedBy(state.job()) ? observe(state) : periodic(state);
    }

    static StepResult periodic(WorkerState state) {
        if (!state.now().isBefore(resyncAt(state))) {
            return observe(state);
        }
        return state.now().isBefore(checkAt(state))
                ? StepResult.none(state)
                : StepResult.atOnce(state, Task.LOOK, new Action.Check());
    }

    static Instant nextAt(WorkerState state) {
        return earlier(resyncAt(state), checkAt(state));
    }

    private static StepResult observe(WorkerState state) {
        return StepResult.of(state, Task.LOOK, new Action.Observe(wantedSockets(state)));
    }

    /** A Service that names a router's address gets the host's own, so those are always among the addresses. */
    private static List<Bind> wantedSockets(WorkerState state) {
        List<IpAddress> bound = state.target().bindAddresses();
        List<IpAddress> usual = bound.isEmpty() ? List.of(IpAddress.ANY_V4, IpAddress.ANY_V6) : bound;
        return state.job().services().requests().stream()
                .flatMap(request -> request.ports().stream()
                        .filter(asked ->
                                asked.port().isTcp() && asked.target().failure().isEmpty())
                        .flatMap(asked -> Stream.concat(usual.stream(), request.addresses().stream())
                                .map(address -> new Bind(address, asked.port().port()))))
                .distinct()
                .toList();
    }

    private static Instant resyncAt(WorkerState state) {
        Instant last = state.observed().observedAt();
        Instant usual = last.plus(state.job().policy().resync());
        return state.rendered().forHost().refusesAny() ? earlier(usual, last.plus(WHILE_REFUSING)) : usual;
    }

    private static Instant checkAt(WorkerState state) {
        Instant last = state.observed().checkedAt();
        Duration usual = state.seen().udp().forwards().isEmpty() ? ObservationCache.CHECK_INTERVAL : WHILE_FORWARDING;
        Instant next = last.plus(ServerChecks.arePending(state.seen()) ? WHILE_CHECKS_ARE_PENDING : usual);
        Outage outage = state.outage();
        return outage != null && last.isBefore(outage.settledAt()) ? earlier(next, outage.settledAt()) : next;
    }

    private static Instant earlier(Instant one, Instant other) {
        return one.isBefore(other) ? one : other;
    }
}
