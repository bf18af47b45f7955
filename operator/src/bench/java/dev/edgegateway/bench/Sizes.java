package dev.edgegateway.bench;

import dev.edgegateway.plan.Planner;

/** How much of everything a run does. A pair is one creation and one removal. */
record Sizes(
        int baselinePairs,
        int warmUpPairs,
        int pairs,
        int largePairs,
        int ingresses,
        int nodes,
        int reloadChanges,
        int memoryChanges,
        int burst,
        int repeats,
        int loadRounds,
        int longList,
        int fullGateway) {
    /** The Ingresses of the small cluster, and the entries of the baseline's list. */
    static final int NAMES = 100;

    static final Sizes FULL =
            new Sizes(5, 25, 250, 200, 10_000, 100, 1_000, 10_000, 1_000, 3, 15, 100_000, Planner.MAX_NAMES);
    static final Sizes QUICK = new Sizes(1, 2, 10, 5, 300, 10, 20, 80, 50, 1, 1, 10_000, 10_000);
}
