package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.ServerChecks;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.HelperReport;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.KernelForward;
import dev.edgegateway.model.Part;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.render.KernelForwards;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Writes the kernel's forwards in the form that the host's helper takes, and makes those of the stored release live. */
final class Forwarding {

    private Forwarding() {}

    static List<KernelForward> of(ConfigFile config, WorkerState state) {
        Observation seen = state.seen();
        if (config.services().isEmpty()) {
            return List.of();
        }
        HelperReport helper = seen.udp().helper();
        return helper.isCurrent() ? KernelForwards.of(config, helper::allowsTcp) : forOldHelper(config, seen);
    }

    /** That helper checks no server, so HAProxy's checks choose them. */
    private static List<KernelForward> forOldHelper(ConfigFile config, Observation seen) {
        Map<IpAddress, List<HaproxyProcess.Check>> checks =
                seen.haproxy().checks().stream().collect(Collectors.groupingBy(HaproxyProcess.Check::address));
        Map<ServicePort, List<KernelForward>> loaded =
                KernelForward.parse(seen.udp().forwards()).stream().collect(Collectors.groupingBy(KernelForward::port));
        List<Port> nodePorts = config.pools().stream()
                .filter(pool -> pool.name().equals(Pool.WORKERS))
                .flatMap(pool -> pool.ports().stream())
                .toList();
        return KernelForwards.forOldHelper(config, (service, grant, worker) -> {
            List<HaproxyProcess.Check> all = checks.getOrDefault(worker, List.of());
            Port local = service.routing().healthPort();
            List<HaproxyProcess.Check> own =
                    local == null ? ServerChecks.preferring(nodePorts, all) : ServerChecks.on(List.of(local), all);
            // A reload forgets which servers are down. Until HAProxy knows again, each worker stays in or out.
            if (own.stream().anyMatch(HaproxyProcess.Check::pending)
                    || (own.isEmpty() && (local != null || !seen.haproxy().answers()))) {
                return loaded.getOrDefault(grant.port(), List.of()).stream()
                        .filter(forward ->
                                forward.nodePort().equals(grant.target().port()))
                        .allMatch(forward -> forward.servers().active().contains(worker));
            }
            return own.isEmpty() || own.stream().anyMatch(HaproxyProcess.Check::up);
        });
    }

    /** Loads what the release in place says, even if a newer one is waiting to be shipped. */
    static StepResult next(WorkerState state, HostPlan plan) {
        Observation seen = state.seen();
        Release stored = state.served().release();
        if (stored == null
                || plan.ownership().isAdoption()
                || !stored.revision().equals(seen.folder().revision())
                || !stored.filesOf(Part.UDP).stream().allMatch(file -> seen.has(stored, file))) {
            return StepResult.none(state);
        }
        // Even a host that only proxies needs the helper, which finds the ports that the host's owner forwards.
        boolean installs = seen.udp().helper().version() == HelperReport.Version.DUE
                && !stored.config().services().isEmpty();
        return !installs && seen.udp().intact() && seen.udp().forwards().equals(stored.forwards())
                ? StepResult.none(state.achieved(Task.FORWARD))
                : StepResult.write(
                        state,
                        Task.FORWARD,
                        new Action.Forward(
                                stored.forwards(),
                                stored.revision(),
                                !seen.udp().intact()));
    }
}
