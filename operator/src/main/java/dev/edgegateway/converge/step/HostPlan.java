package dev.edgegateway.converge.step;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Origin;
import dev.edgegateway.converge.ServiceFit;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.PushMark;
import dev.edgegateway.converge.observed.ReleaseIndex;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.converge.state.Round;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.NodePools;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.Server;
import dev.edgegateway.render.Rendering;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The plan, less what one host cannot serve, with a verdict on what was taken out.
 *
 * @param config the plan's config as rendered for this host, or why the host cannot have it
 * @param fallback the config that the host has. The names go out with it while the plan's config cannot.
 * @param push the mark that the host is to have
 * @param shortfall why the host is not ready even once it has all this
 */
record HostPlan(
        Result<ConfigFile> config,
        @Nullable ConfigFile fallback,
        Denials denials,
        @Nullable PushMark push,
        @Nullable Problem shortfall) {
    private static final String DROPS_ROOT = "\n    chroot /var/lib/haproxy\n    user haproxy\n";

    static HostPlan of(Round round, Observation seen) {
        Release last = round.served.release();
        ConfigFile fallback =
                seen.folder().config() != null || last == null ? seen.folder().config() : last.config();
        Result<EdgeConfig> planned = round.job.goal().config();
        Map<ExposedService, Problem> refused = new HashMap<>();
        Result<ConfigFile> config = planned.then(plan -> {
            EdgeConfig filled = withKeptServers(
                    plan,
                    seen.manifest().map(ReleaseIndex::pools).orElse(fallback == null ? List.of() : fallback.pools()));
            Optional<Problem> empty =
                    emptyPool(filled).filter(problem -> servesUnknownServers(seen, round.job.policy()));
            if (empty.isPresent()) {
                return new Result.Failed<>(empty.get());
            }
            HostFacts facts = facts(seen, round.target(), fallback);
            refused.putAll(ServiceFit.refusals(filled, facts, seen));
            Optional<Notice> told = round.drafts.unusedFields();
            round.drafts = round.drafts.rendering(
                    filled.withServices(filled.services().stream()
                            .filter(service -> !refused.containsKey(service))
                            .toList()),
                    facts);
            round.drafts
                    .unusedFields()
                    .filter(notice -> !told.equals(Optional.of(notice)))
                    .ifPresent(round::tell);
            Rendering rendering = requireNonNull(round.drafts.rendered()).rendering();
            refused.putAll(rendering.refused());
            return rendering.file();
        });
        round.served = round.served.refusing(refused);
        Denials present = seen.manifest().isPresent() || last == null ? seen.denials() : last.denials();
        Denials denials = round.job.denials().toOptional().orElse(present);
        boolean agrees = fallback != null
                && denials.equals(present)
                && config.toOptional()
                        .filter(wanted -> wanted.hash().equals(fallback.hash()))
                        .isPresent();
        // A push whose config is gone from the host has nothing left to protect.
        PushMark push = nextMark(round.job.policy(), seen.state(), agrees || fallback == null)
                .orElse(null);
        return push != null && push.holds()
                ? new HostPlan(
                        config.then(unused -> new Result.Failed<>(push.problem())), fallback, present, push, null)
                : new HostPlan(
                        config,
                        fallback,
                        denials,
                        push,
                        planned.toOptional().flatMap(HostPlan::emptyPool).orElse(null));
    }

    /** A host that has run its worker in the jail goes on doing so. If it cannot, the config fails and says why. */
    private static HostFacts facts(Observation seen, HostTarget target, @Nullable ConfigFile present) {
        Observation.Machine machine = seen.machine();
        boolean jail = machine.jail()
                || (machine.root() && present != null && present.text().contains(DROPS_ROOT));
        return new HostFacts(target.paths(), target.bindAddresses(), machine.ipv6(), machine.root(), jail);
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

    /**
     * The mark that the host is to have from now on.
     *
     * @param agrees whether the plan asks for just what the host has
     */
    private static Optional<PushMark> nextMark(Assignment.Policy policy, StoredState state, boolean agrees) {
        if (policy.origin() instanceof Origin.Push push) {
            return Optional.of(new PushMark(push.at(), ""));
        }
        Origin.Cluster spec = (Origin.Cluster) policy.origin();
        return Optional.ofNullable(state.push())
                .filter(mark -> !agrees && state.owner().equals(policy.owner()))
                .filter(mark -> mark.over().isEmpty()
                        ? spec.changedAt().isBefore(mark.at())
                        : mark.over().equals(spec.version()))
                .map(mark -> new PushMark(mark.at(), spec.version()));
    }
}
