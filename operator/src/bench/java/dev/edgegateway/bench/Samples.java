package dev.edgegateway.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Readings of one measure. */
final class Samples {
    private final List<Double> values = new ArrayList<>();

    static double millis(long nanos) {
        return nanos / 1e6;
    }

    void add(double value) {
        values.add(value);
    }

    void addAll(Samples more) {
        values.addAll(more.values);
    }

    int count() {
        return values.size();
    }

    double median() {
        List<Double> sorted = values.stream().sorted().toList();
        return (sorted.get((count() - 1) / 2) + sorted.get(count() / 2)) / 2;
    }

    /** By nearest rank, so it is a value that was seen. */
    double p99() {
        return values.stream().sorted().toList().get((count() * 99 + 99) / 100 - 1);
    }

    double min() {
        return Collections.min(values);
    }

    double max() {
        return Collections.max(values);
    }
}
