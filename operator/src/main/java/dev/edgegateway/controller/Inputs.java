package dev.edgegateway.controller;

import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.WatchHealth;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.view.Kinds;
import java.util.List;
import java.util.Optional;

/** The Secrets and the ConfigMap that a gateway names. */
final class Inputs {
    private final ClusterWatches cluster;

    Inputs(ClusterWatches cluster) {
        this.cluster = cluster;
    }

    Result<Credentials> credentials(String name) {
        if (cluster.isStub(Kinds.SECRET, name)) {
            return Result.failed(Reason.SECRET_INVALID, noRoomFor("Secret " + name));
        }
        Optional<Credentials> secret = cluster.secret(name);
        if (secret.isEmpty()) {
            return Result.failed(
                    Reason.SECRET_MISSING,
                    "Secret " + name + " does not exist. Create it in namespace " + cluster.namespace()
                            + " with ssh-privatekey and known_hosts.");
        }
        return Result.ok(secret.get());
    }

    /** The planner takes whatever it cannot see for missing. This puts the true cause in the place of that. */
    Planning explain(RunningGateway.Planned planned, WatchHealth sight) {
        Planning planning = planned.planning();
        Planning explained = sight.gatewayApi()
                .map(problem -> planning.withNotices(List.of(Notice.of(problem))))
                .orElse(planning);
        String name = planned.spec().template().configMapName();
        Optional<Problem> fault =
                planning.plan().config().failure().filter(problem -> problem.reason() == Reason.TEMPLATE_MISSING);
        if (name == null || fault.isEmpty()) {
            return explained;
        }
        if (cluster.isStub(Kinds.CONFIG_MAP, name)) {
            return explained.withoutConfig(new Problem(Reason.TEMPLATE_INVALID, noRoomFor("ConfigMap " + name)));
        }
        return explained;
    }

    private String noRoomFor(String object) {
        return "Older Secrets, ConfigMaps and Namespaces leave no room in the operator's memory for " + object
                + ". Delete large ones from namespace " + cluster.namespace() + ", or raise its memory limit.";
    }
}
