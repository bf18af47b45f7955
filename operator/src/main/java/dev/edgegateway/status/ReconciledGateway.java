package dev.edgegateway.status;

import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Result;
import dev.edgegateway.view.ObjectRef;
import java.util.Map;

/**
 * What the last reconciliation made of a gateway.
 *
 * @param state the gateway with its plan, or the reason why it has none
 */
public record ReconciledGateway(ObjectRef ref, long generation, Result<GatewayState> state) {
    public ReconciledGateway withOutcomes(Map<String, HostOutcome> outcomes) {
        return new ReconciledGateway(ref, generation, state.then(planned -> Result.ok(planned.withOutcomes(outcomes))));
    }
}
