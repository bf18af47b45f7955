package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus.DownServer;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus.OnHost;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus.PoolHealth;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The status of an EdgeGateway. */
public final class GatewayStatuses {
    /** How long a Secret or ConfigMap may come after its gateway, as when another controller makes it. */
    public static final Duration PATIENCE = Duration.ofMinutes(5);

    private static final String BACKENDS_HEALTHY = "BackendsHealthy";

    private GatewayStatuses() {}

    /** @param missingSince see {@link #missingSince} */
    public static EdgeGatewayStatus next(
            EdgeGatewayStatus previous, ReconciledGateway gateway, Map<Problem, Instant> missingSince, Instant now) {
        EdgeGatewayStatus status = gateway.state()
                .toOptional()
                .map(state -> next(previous, state, missingSince, now))
                .orElseGet(() -> unplanned(
                        previous,
                        gateway.generation(),
                        gateway.state().failure().orElseThrow(),
                        now));
        return PrivacyCondition.addTo(status, previous, gateway, now);
    }

    /** The status of a gateway that has no plan. None of its hosts is ready. */
    private static EdgeGatewayStatus unplanned(
            EdgeGatewayStatus previous, long generation, Problem problem, Instant now) {
        if (problem.reason() == Reason.PROGRESSING && previous.observedGeneration() == generation) {
            return previous;
        }
        List<OnHost> hosts = previous.hosts().stream()
                .map(host -> new OnHost(
                        host.name(),
                        false,
                        host.revision(),
                        host.haproxyVersion(),
                        List.of(),
                        problem.reason().text(),
                        problem.message()))
                .toList();
        Conditions conditions = new Conditions(previous.conditions(), generation, now).notReady(problem);
        addHealth(conditions, hosts);
        return new EdgeGatewayStatus(
                generation,
                conditions.list(),
                previous.domains(),
                "0/" + hosts.size(),
                null,
                previous.lastHandledReconcileAt(),
                hosts,
                previous.ownerId());
    }

    static EdgeGatewayStatus next(
            EdgeGatewayStatus previous, GatewayState gateway, Map<Problem, Instant> missingSince, Instant now) {
        long generation = gateway.goal().generation();
        Set<String> names = gateway.planning().hosts().keySet();
        List<Problem> problems = problems(gateway);
        boolean onlyWaiting = problems.stream().allMatch(problem -> problem.reason() == Reason.PROGRESSING);
        if (previous.observedGeneration() == generation
                && onlyWaiting
                && !gateway.outcomes().keySet().containsAll(names)) {
            // The operator has just started. What its predecessor saw stands until the hosts answer.
            return previous;
        }
        problems.addAll(gateway.planning().faults());

        List<OnHost> hosts =
                names.stream().map(name -> host(name, gateway, previous)).toList();
        Conditions conditions = new Conditions(previous.conditions(), generation, now);
        Predicate<Problem> mayPass = problem -> problem.reason().mayPass()
                || (now.isBefore(missingSince
                                .getOrDefault(problem, Instant.EPOCH)
                                .plus(PATIENCE))
                        && !wasStalledBy(problem.reason(), previous, generation));
        worst(problems, mayPass)
                .ifPresentOrElse(
                        problem -> conditions.notReady(problem, mayPass.test(problem)),
                        () -> conditions.ready("Serving", serving(hosts)));
        addHealth(conditions, hosts);

        String reconcileAt = gateway.goal().reconcileAt();
        boolean handled = !reconcileAt.isEmpty()
                && reconcileAt.length() < 1000
                && names.stream().allMatch(name -> gateway.current(name).isPresent());
        return new EdgeGatewayStatus(
                generation,
                conditions.list(),
                gateway.planning().plan().names().size(),
                hosts.stream().filter(OnHost::ready).count() + "/" + hosts.size(),
                hosts.stream()
                        .flatMap(host -> host.pools().stream())
                        .filter(pool -> pool.name().equals(Pool.WORKERS))
                        .min(Comparator.comparingInt(PoolHealth::healthy))
                        .map(pool -> pool.healthy() + "/" + pool.total())
                        .orElse(null),
                handled ? reconcileAt : previous.lastHandledReconcileAt(),
                hosts,
                gateway.ownerId());
    }

    /** The problems that are only a Secret or ConfigMap that does not exist yet, each with the time when it was first seen. */
    public static Map<Problem, Instant> missingSince(
            Map<Problem, Instant> before, ReconciledGateway gateway, Instant now) {
        return gateway.state().toOptional().stream()
                .flatMap(state -> problems(state).stream())
                .filter(problem ->
                        problem.reason() == Reason.SECRET_MISSING || problem.reason() == Reason.TEMPLATE_MISSING)
                .distinct()
                .collect(Collectors.toMap(problem -> problem, problem -> before.getOrDefault(problem, now)));
    }

    /** A notice for each host that has left the gateway. */
    public static List<Notice> removedHosts(EdgeGatewayStatus before, EdgeGatewayStatus after) {
        Set<String> hosts = after.hosts().stream().map(OnHost::name).collect(Collectors.toSet());
        return before.hosts().stream()
                .filter(host -> !hosts.contains(host.name()))
                .map(host -> Notice.normal(
                        "HostRemoved", "Host " + host.name() + " is off the list. Its HAProxy is left as it is."))
                .toList();
    }

    /** Why names may not reach the gateway's hosts, unless they are merely on their way. */
    static Optional<Reason> fault(GatewayState gateway) {
        return worst(problems(gateway), problem -> problem.reason().mayPass())
                .map(Problem::reason)
                .filter(reason -> reason != Reason.PROGRESSING);
    }

    private static List<Problem> problems(GatewayState gateway) {
        List<Problem> problems = new ArrayList<>(gateway.troubles());
        gateway.planning()
                .hosts()
                .keySet()
                .forEach(name -> problemOf(name, gateway).ifPresent(problems::add));
        return problems;
    }

    /** A restart of the operator begins the wait for a missing object anew, but must not take back Stalled. */
    private static boolean wasStalledBy(Reason reason, EdgeGatewayStatus previous, long generation) {
        return previous.observedGeneration() == generation
                && Condition.find(previous.conditions(), Conditions.STALLED)
                        .filter(stalled -> reason.text().equals(stalled.reason()))
                        .isPresent();
    }

    /** Picks the problem that Ready shows. A cause ranks before its effects, and a fault before mere waiting. */
    private static Optional<Problem> worst(List<Problem> problems, Predicate<Problem> mayPass) {
        return problems.stream().min(Comparator.comparingInt(problem -> switch (problem.reason()) {
            // Any other problem may be an effect of a stale view, such as a Secret that was never seen.
            case WATCH_FAILED -> -1;
            case ROLLOUT_HALTED -> 2;
            case PROGRESSING -> 3;
            case SUSPENDED -> 4;
            default -> mayPass.test(problem) ? 1 : 0;
        }));
    }

    private static Optional<Problem> problemOf(String host, GatewayState gateway) {
        Optional<HostOutcome> outcome = gateway.current(host);
        Problem problem = outcome.isPresent()
                ? outcome.get().problem()
                : new Problem(Reason.PROGRESSING, "the plan is on its way.");
        // When only the Nodes have changed, the last fault probably still holds. Keeping it saves a flap to
        // Progressing.
        HostOutcome last = gateway.outcomes().get(host);
        if (outcome.isEmpty()
                && last != null
                && last.problem() != null
                && last.goal().generation() == gateway.goal().generation()) {
            problem = last.problem();
        }
        return Optional.ofNullable(problem)
                .map(found -> new Problem(
                        found.reason(), "Host " + host + ": " + found.message().strip()));
    }

    private static OnHost host(String name, GatewayState gateway, EdgeGatewayStatus previous) {
        Optional<Problem> problem = problemOf(name, gateway);
        String reason = problem.map(found -> found.reason().text()).orElse(null);
        String message = problem.map(Problem::message).orElse(null);
        HostOutcome outcome = gateway.outcomes().get(name);
        HostOutcome.Serving serving = outcome == null ? null : outcome.serving();
        // The health checks of a host that cannot be reached are out of date, so they are left out.
        boolean reached =
                problem.filter(found -> NOT_REACHED.contains(found.reason())).isEmpty();
        Optional<OnHost> before = previous.hosts().stream()
                .filter(host -> name.equals(host.name()))
                .findFirst();
        if (serving == null) {
            return new OnHost(
                    name,
                    false,
                    before.map(OnHost::revision).orElse(null),
                    before.map(OnHost::haproxyVersion).orElse(null),
                    List.of(),
                    reason,
                    message);
        }
        List<PoolHealth> pools = serving.pools().stream()
                .map(pool -> new PoolHealth(
                        pool.name(),
                        pool.healthy(),
                        pool.total(),
                        pool.down().stream()
                                .limit(PoolHealth.MAX_DOWN)
                                .map(server -> new DownServer(server.server(), server.cause()))
                                .toList()))
                .toList();
        return new OnHost(
                name,
                problem.isEmpty(),
                serving.revision().isEmpty() ? null : serving.revision(),
                serving.haproxyVersion().isEmpty() ? null : serving.haproxyVersion(),
                reached ? pools : List.of(),
                reason,
                message);
    }

    private static final Set<Reason> NOT_REACHED = Set.of(
            Reason.SUSPENDED,
            Reason.SECRET_INVALID,
            Reason.SECRET_MISSING,
            Reason.LEASE_NOT_RENEWED,
            Reason.HOST_UNREACHABLE,
            Reason.HOST_KEY_MISMATCH,
            Reason.AUTHENTICATION_FAILED,
            Reason.MODE_MISMATCH);

    /** The message of Ready. It names pools without a healthy server, since Ready itself is only about the hosts. */
    private static String serving(List<OnHost> hosts) {
        List<String> dead = deadPools(hosts);
        return dead.isEmpty()
                ? "HAProxy serves the current plan on every host."
                : "No server is healthy in " + Problem.some(dead)
                        + ", so clients get errors, though HAProxy has the current plan. For the cause, run: edgegateway status";
    }

    private static List<String> deadPools(List<OnHost> hosts) {
        return hosts.stream()
                .flatMap(host -> host.pools().stream()
                        .filter(pool -> pool.healthy() == 0)
                        .map(pool -> pool.name() + " on host " + host.name()))
                .toList();
    }

    private static void addHealth(Conditions conditions, List<OnHost> hosts) {
        List<String> dead = deadPools(hosts);
        if (!dead.isEmpty()) {
            conditions.add(
                    BACKENDS_HEALTHY,
                    "False",
                    "NoHealthyServers",
                    "No server passes its checks in: " + Problem.some(dead)
                            + ". Check the target ports, the firewall, and that both ends agree on proxyProtocol."
                            + downServers(hosts));
        } else if (hosts.stream()
                .flatMap(host -> host.pools().stream())
                .anyMatch(pool -> pool.name().equals(Pool.RESERVE))) {
            conditions.add(
                    BACKENDS_HEALTHY,
                    "True",
                    "OnExcludedNode",
                    "No worker passes its checks, so a Node with the exclude label keeps getting the traffic until one does."
                            + downServers(hosts));
        } else if (hosts.stream().allMatch(host -> host.pools().isEmpty())) {
            conditions.add(BACKENDS_HEALTHY, "Unknown", "NotChecked", "No host has reported its checks.");
        } else {
            conditions.add(
                    BACKENDS_HEALTHY, "True", "Healthy", "Every pool has a healthy server." + downServers(hosts));
        }
    }

    private static String downServers(List<OnHost> hosts) {
        List<String> down = hosts.stream()
                .flatMap(host -> host.pools().stream())
                .flatMap(pool -> pool.down().stream())
                .map(server -> server.name() + " (" + server.reason() + ")")
                .distinct()
                .toList();
        return down.isEmpty() ? "" : " Down: " + Problem.some(down) + ".";
    }
}
