package dev.edgegateway.cli.init;

import java.util.List;

/**
 * What init would do.
 *
 * @param findings what init found or assumed, for the user to check before agreeing
 * @param exposures the ways to private applications that keep init from taking the steps
 */
record InitPlan(List<String> findings, List<String> warnings, List<String> exposures, List<Step> steps) {
    public boolean changesNothing() {
        return steps.stream().allMatch(Step.AwaitReady.class::isInstance);
    }
}
