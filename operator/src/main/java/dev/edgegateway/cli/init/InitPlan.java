package dev.edgegateway.cli.init;

import java.util.List;

/** @param findings what init found or assumed, for the user to check before agreeing */
record InitPlan(List<String> findings, List<String> warnings, List<Step> steps) {
    public boolean changesNothing() {
        return steps.stream().allMatch(Step.AwaitReady.class::isInstance);
    }
}
