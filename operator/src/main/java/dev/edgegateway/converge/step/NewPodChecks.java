package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Has a Node checked as soon as it gets a Pod of a Service with the traffic policy Local. HAProxy itself asks the Nodes
 * without a Pod only rarely, because there are as many such checks as Services times Nodes.
 */
final class NewPodChecks {
    private static final Problem NOT_YET =
            new Problem(Reason.PROGRESSING, "a Node does not yet say that it has its Pod.");

    private NewPodChecks() {}

    static StepResult next(WorkerState before, HostPlan plan) {
        ConfigFile config = before.seen().folder().config();
        List<Bind> lagging = config == null
                        || before.job().pods().isEmpty()
                        || plan.ownership().kind() != Ownership.Kind.OURS
                ? List.of()
                : lagging(before, config);
        Task task = Task.recheck(lagging);
        WorkerState state = before;
        for (Task earlier : before.retries().byTask().keySet()) {
            state = earlier.isRecheck() && !earlier.equals(task) ? state.achieved(earlier) : state;
        }
        return lagging.isEmpty() ? StepResult.none(state) : StepResult.of(state, task, new Action.Recheck(lagging));
    }

    /** A Node may say that it has the Pod a second after the cluster does, so the next try comes soon. */
    static WorkerState tried(WorkerState state, Task task) {
        return state.failed(task, NOT_YET);
    }

    /** The health ports that HAProxy takes to be down, on Nodes that may have a Pod. */
    private static List<Bind> lagging(WorkerState state, ConfigFile config) {
        Map<Integer, List<HaproxyProcess.Check>> checks =
                state.seen().haproxy().checks().stream().collect(Collectors.groupingBy(HaproxyProcess.Check::port));
        Map<String, IpAddress> addresses = new HashMap<>();
        Stream.concat(config.workers().stream(), config.reserve().stream())
                .forEach(node -> addresses.put(node.name(), node.address()));
        List<Bind> lagging = new ArrayList<>();
        for (ExposedService service : config.services()) {
            Port port = service.routing().healthPort();
            Set<String> nodes = state.job().pods().getOrDefault(service.name(), Set.of());
            if (port != null && !nodes.isEmpty()) {
                List<HaproxyProcess.Check> own = checks.getOrDefault(port.number(), List.of());
                Set<IpAddress> withPod = nodes.stream()
                        .flatMap(node -> Stream.ofNullable(addresses.get(node)))
                        .collect(Collectors.toSet());
                // Fixed workers need not be named after their Nodes.
                boolean anyMayHaveIt = withPod.isEmpty() && own.stream().noneMatch(HaproxyProcess.Check::up);
                own.stream()
                        .filter(check -> !check.up() && (anyMayHaveIt || withPod.contains(check.address())))
                        .forEach(check -> lagging.add(new Bind(check.address(), port)));
            }
        }
        return lagging.stream().distinct().toList();
    }
}
