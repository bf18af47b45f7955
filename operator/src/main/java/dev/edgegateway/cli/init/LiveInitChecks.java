package dev.edgegateway.cli.init;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.manifest.ClusterReader;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.manifest.LiveCluster;
import dev.edgegateway.manifest.Manifests;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Target;
import dev.edgegateway.model.Target.ProxyProtocol;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.privacy.Answer;
import dev.edgegateway.privacy.HostRelay;
import dev.edgegateway.privacy.PrivacyProbe;
import dev.edgegateway.privacy.ProbePlan;
import dev.edgegateway.privacy.ProbeResults;
import dev.edgegateway.privacy.Request;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs the checks against the real cluster. Requests go out from the host, as the edge's will. */
record LiveInitChecks(ClusterReader listing, ClusterSurvey cluster, RootLogin login) implements InitChecks {
    @Override
    public Inventory objectsFor(JsonNode gateway) throws BadInput {
        Manifests draft = new Manifests(warning -> {});
        draft.read("the gateway " + ClusterSurvey.nameOf(gateway), gateway.toString());
        return LiveCluster.readWhole(listing, draft.inventory(), cluster.namespace())
                .overlaidWith(draft.inventory());
    }

    @Override
    public ProxySupport proxySupport(Entrance entrance) throws BadInput {
        IngressController controller = entrance.controller();
        if (controller.httpsPort() == 0) {
            return ProxySupport.UNKNOWN;
        }
        String name = entrance.sampleName();
        return login.converse(HostRelay.COMMAND, (replies, commands) -> {
            HostRelay relay = new HostRelay(replies, commands);
            Answer answer = relay.apply(request(controller.httpsPort(), ProxyProtocol.V2, name, name));
            if (!(answer instanceof Answer.Http)) {
                return answer instanceof Answer.Lost ? ProxySupport.UNKNOWN : ProxySupport.REFUSED;
            }
            int http = controller.httpPort();
            if (http != 0 && !isUnderstood(relay.apply(request(http, ProxyProtocol.V2, null, name)))) {
                return ProxySupport.ON_HTTPS;
            }
            return http == 0 || isUnderstood(relay.apply(request(http, ProxyProtocol.NONE, null, name)))
                    ? ProxySupport.OPTIONAL_ON_HTTP
                    : ProxySupport.ON_BOTH;
        });
    }

    @Override
    public Optional<String> leak(Planning planning) throws BadInput {
        ProbeResults findings = login.converse(
                HostRelay.COMMAND,
                (replies, commands) -> PrivacyProbe.run(ProbePlan.of(planning), new HostRelay(replies, commands)));
        return findings.exposes() || !findings.isComplete() ? Optional.of(findings.message()) : Optional.empty();
    }

    private Request request(int port, ProxyProtocol header, @Nullable String serverName, String host) {
        return new Request(
                cluster.nodeAddresses().stream().map(IpAddress::new).toList(),
                new Target(new Port(port), header),
                serverName,
                host,
                "/");
    }

    private static boolean isUnderstood(Answer answer) {
        return answer instanceof Answer.Http http && http.status() != 0 && http.status() != 400;
    }
}
