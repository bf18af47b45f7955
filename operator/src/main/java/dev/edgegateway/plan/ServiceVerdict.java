package dev.edgegateway.plan;

import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Result;
import dev.edgegateway.view.LoadBalancerView;

/**
 * What became of a Service whose class makes it the gateway's.
 *
 * @param leftOut whether it has no class and its namespace does not count, so that it is not ours even to refuse
 */
public record ServiceVerdict(LoadBalancerView view, Result<ExposedService> result, boolean leftOut) {}
