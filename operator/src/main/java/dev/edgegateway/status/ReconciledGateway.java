package dev.edgegateway.status;

import dev.edgegateway.model.Result;
import dev.edgegateway.view.ObjectRef;

/**
 * What the last reconciliation made of a gateway.
 *
 * @param state why the gateway has no plan, in its place
 */
public record ReconciledGateway(ObjectRef ref, long generation, Result<GatewayState> state) {}
