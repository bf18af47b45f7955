package dev.edgegateway.converge;

import dev.edgegateway.allocation.ScenarioHost;
import dev.edgegateway.converge.observed.ListeningSockets;
import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.EdgePlan;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A host of a scenario of Services that is a {@link FakeHost}, with a worker that decides as the operator's does. */
public final class WorkerHost extends ScenarioHost {
    private final FakeHost host = new FakeHost("machine");
    private SimulatedWorker worker;
    private Instant now = SimulatedWorker.START;
    private int starts;
    /** How long the worker gets for each plan. By default that is enough for any wait for a reload. */
    public Duration patience = Duration.ofSeconds(12);

    @Override
    protected void forget() {
        worker = null;
    }

    @Override
    protected Optional<HostOutcome> converge(HostOutcome.Goal goal, EdgePlan plan, HostTarget target) {
        Assignment job = new Assignment(
                goal,
                plan.names(),
                plan.denials(),
                plan.services(),
                Map.of(),
                Result.ok(new Assignment.Access(target, Credentials.of(Map.of()))),
                new Assignment.Policy("us", false, false, Duration.ofSeconds(5), Assignments.FIRST_SPEC),
                0);
        if (worker == null) {
            worker = new SimulatedWorker(host, "worker" + ++starts, job);
            worker.now = now;
        }
        host.sockets = new ListeningSockets(
                List.copyOf(otherTcp),
                List.copyOf(otherUdp),
                List.copyOf(addresses),
                List.of(),
                Lan.Surroundings.NONE,
                AddressSet.NONE);
        host.rejectedWord = REJECTED;
        boolean returns = reachable && host.faults.remove(FakeHost.Fault.UNREACHABLE);
        if (!reachable) {
            host.faults.add(FakeHost.Fault.UNREACHABLE);
        }
        worker.job = job;
        worker.run(returns ? Duration.ofMinutes(3) : patience);
        now = worker.now;
        config = host.release == null ? null : host.release.config();
        forwards = host.forwards;
        return worker.state.outcome();
    }

    public int reloads() {
        return host.reloads;
    }

    /** Why the host is not ready, or null if it is. */
    public Reason reason() {
        return worker.reason();
    }

    @Override
    protected Names names() {
        return host.release.names();
    }
}
