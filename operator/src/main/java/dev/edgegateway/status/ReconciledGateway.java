package dev.edgegateway.status;

import dev.edgegateway.model.Result;
import dev.edgegateway.privacy.ProbeResults;
import dev.edgegateway.view.ObjectRef;
import org.jspecify.annotations.Nullable;

/**
 * What the last reconciliation made of a gateway.
 *
 * @param state the gateway with its plan, or the reason why it has none
 * @param privacy what the probe of private names last found, or null before it has run
 */
public record ReconciledGateway(
        ObjectRef ref,
        long generation,
        Result<GatewayState> state,
        @Nullable ProbeResults privacy) {}
