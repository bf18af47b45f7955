package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.HostRendering;
import dev.edgegateway.converge.Origin;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.PushMark;
import dev.edgegateway.converge.observed.ReleaseIndex;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.converge.state.RenderCache;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.KernelForward;
import dev.edgegateway.model.NodePools;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.SpecVersion;
import dev.edgegateway.render.KernelForwards;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one host is to have: the plan, less what that host cannot serve and what a push keeps off it.
 *
 * @param config the plan's config as rendered for this host, or why the host cannot have it
 * @param present the config that the host has, unless it is someone else's, with the grants that take no reload
 * @param edited that config without the ports and sources that Services have given up, if there are any
 * @param push the mark that the host is to have
 * @param shortfall why the host is not ready even once it has all this
 * @param rendered what the next decision need not render again
 */
record HostPlan(
        Ownership ownership,
        Result<ConfigFile> config,
        @Nullable ConfigFile present,
        @Nullable ConfigFile edited,
        Denials denials,
        @Nullable PushMark push,
        @Nullable Problem shortfall,
        RenderCache rendered) {

    static HostPlan of(WorkerState state) {
        Observation seen = state.seen();
        Release last = state.served().release();
        ConfigFile present =
                seen.folder().config() != null || last == null ? seen.folder().config() : last.config();
        Denials presentDenials = seen.manifest().isPresent() || last == null ? seen.denials() : last.denials();
        Denials denials = state.job().denials().toOptional().orElse(presentDenials);
        HostRendering forHost = forHost(state, present);

        // A push has nothing left to protect once its config is gone from the host, or the plan asks for the same.
        boolean differs = seen.state().push() != null
                && present != null
                && !(denials.equals(presentDenials)
                        && forHost.config()
                                .toOptional()
                                .filter(wanted -> servesTheSame(wanted, present))
                                .isPresent());
        PushMark push = nextMark(state, differs);
        boolean held = push != null && push.holds();
        Result<ConfigFile> config = forHost.config()
                .then(file -> push != null && held ? new Result.Failed<>(push.problem()) : Result.ok(file));
        Ownership ownership = Ownership.of(state, config);
        return new HostPlan(
                ownership,
                config,
                ownership.isAdoption() ? null : held ? present : forHost.present(),
                ownership.isAdoption() || held ? null : forHost.edited(),
                held ? presentDenials : denials,
                push,
                held
                        ? null
                        : state.job()
                                .goal()
                                .config()
                                .toOptional()
                                .flatMap(HostPlan::emptyPool)
                                .or(forHost::missingAddress)
                                .orElse(null),
                state.rendered().with(forHost));
    }

    /** Whether the plan's config is the one that the host has. */
    boolean hasConfig() {
        return config.toOptional().filter(wanted -> wanted.equals(present)).isPresent();
    }

    /** Keeps what was rendered, and gives each warning about it once. */
    WorkerState rememberedIn(WorkerState state) {
        List<Notice> told = state.rendered().forHost().notices();
        return state.with(rendered)
                .announcing(rendered.forHost().notices().stream()
                        .filter(notice -> !told.contains(notice))
                        .toList());
    }

    private static HostRendering forHost(WorkerState state, @Nullable ConfigFile present) {
        Observation seen = state.seen();
        Result<EdgeConfig> planned = state.job().goal().config().then(plan -> {
            EdgeConfig filled = withKeptServers(
                    plan.withPools(plan.pools().reachedFrom(seen.sockets().networks())),
                    seen.manifest().map(ReleaseIndex::pools).orElse(present == null ? List.of() : present.pools()));
            Optional<Problem> empty = emptyPool(filled)
                    .filter(problem -> servesUnknownServers(seen, state.job().policy()));
            return empty.isPresent() ? new Result.Failed<>(empty.get()) : Result.ok(filled);
        });
        return state.rendered()
                .forHost()
                .next(
                        planned,
                        state.job().services(),
                        facts(state, present),
                        state.target(),
                        seen,
                        present,
                        file -> state.retries()
                                .problem(Task.accept(file))
                                .filter(problem -> problem.reason() == Reason.CONFIG_INVALID)
                                .isPresent());
    }

    /** The hash covers only HAProxy's text, so the kernel's forwards are compared as well. */
    private static boolean servesTheSame(ConfigFile one, ConfigFile other) {
        return one.hash().equals(other.hash()) && forwards(one).equals(forwards(other));
    }

    private static Set<KernelForward> forwards(ConfigFile config) {
        return Set.copyOf(KernelForwards.of(config, port -> true));
    }

    /** @param differs whether the host has a push, and the plan asks for something else */
    private static @Nullable PushMark nextMark(WorkerState state, boolean differs) {
        Assignment.Policy policy = state.job().policy();
        if (policy.origin() instanceof Origin.Push push) {
            return new PushMark(push.at(), SpecVersion.UNKNOWN);
        }
        StoredState stored = state.seen().state();
        PushMark mark = stored.push();
        if (mark == null || !differs || !stored.owner().equals(policy.owner())) {
            return null;
        }
        Origin.Cluster now = (Origin.Cluster) policy.origin();
        Origin.Cluster atFirst = state.session().originBeforePush() instanceof Origin.Cluster before ? before : now;
        boolean stands = mark.holds()
                ? mark.over().isSameSpec(now.spec())
                : atFirst.spec().isSameSpec(now.spec()) && !atFirst.changedSince(mark.at(), stored.spec());
        return stands ? new PushMark(mark.at(), now.spec()) : null;
    }

    private static boolean dropsRoot(ConfigText config) {
        return config.globalSetting("chroot").equals(Optional.of("/var/lib/haproxy"))
                && config.globalSetting("user").equals(Optional.of("haproxy"));
    }

    /** A host that has run its worker in the jail goes on doing so. If it cannot, the config fails and says why. */
    private static HostFacts facts(WorkerState state, @Nullable ConfigFile present) {
        Observation seen = state.seen();
        HostTarget target = state.target();
        Observation.Machine machine = seen.machine();
        boolean jail =
                machine.jail() || (machine.root() && present != null && dropsRoot(new ConfigText(present.text())));
        return new HostFacts(
                target.paths(),
                target.bindAddresses(),
                machine.ipv6(),
                machine.root(),
                jail,
                state.job().names().lan().at(seen.surroundings()));
    }

    /** A pool that would be empty keeps the servers that it has on this host. */
    private static EdgeConfig withKeptServers(EdgeConfig planned, List<Pool> pools) {
        return planned.withPools(planned.pools()
                .orKeep(new NodePools(servers(pools, Pool.WORKERS), servers(pools, Pool.CONTROL_PLANES))));
    }

    private static List<Server> servers(List<Pool> pools, String name) {
        return pools.stream()
                .filter(pool -> pool.name().equals(name))
                .flatMap(pool -> pool.servers().stream())
                .toList();
    }

    /** Whether an empty pool would replace servers that the running HAProxy still sends traffic to. */
    private static boolean servesUnknownServers(Observation seen, Assignment.Policy policy) {
        String owner = seen.state().owner();
        boolean anothers = owner.isEmpty() ? seen.hasForeignConfig() : !owner.equals(policy.owner());
        boolean ours = !owner.isEmpty() || !seen.haproxy().description().isEmpty();
        return seen.haproxy().runs() && (anothers || (ours && seen.manifest().isEmpty()));
    }

    private static Optional<Problem> emptyPool(EdgeConfig config) {
        return config.emptyPool()
                .map(
                        pool -> pool == NodePools.Kind.WORKERS
                                ? new Problem(
                                        Reason.NO_WORKERS,
                                        "no Node qualifies as a worker, so the host keeps those it has, if any. Check workers.nodeSelector and the Nodes' taints."
                                                + " If the Nodes that run workloads have the label node.kubernetes.io/exclude-from-external-load-balancers, set workers.ignoreExcludeLabel: true.")
                                : new Problem(
                                        Reason.NO_CONTROL_PLANES,
                                        "no Node qualifies as a control plane, so the host keeps those it has, if any. Set kubeApi.nodeSelector, or"
                                                + " kubeApi.servers and kubeApi.targetPort to what `kubectl get endpointslice -n default kubernetes` shows, or kubeApi.enabled: false."));
    }
}
