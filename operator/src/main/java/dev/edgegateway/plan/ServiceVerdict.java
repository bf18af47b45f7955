package dev.edgegateway.plan;

import dev.edgegateway.model.Result;
import dev.edgegateway.model.ServiceRequest;
import dev.edgegateway.view.LoadBalancerView;

/**
 * What the plan made of a Service whose class makes it the gateway's.
 *
 * @param result its request to the hosts, or why it has no right to any port
 * @param leftOut whether it has no class and its namespace does not count, so that it is not ours even to refuse
 */
public record ServiceVerdict(LoadBalancerView view, Result<ServiceRequest> result, boolean leftOut) {}
