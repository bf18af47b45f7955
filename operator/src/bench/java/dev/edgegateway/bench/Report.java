package dev.edgegateway.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The table. Rows also go to stderr as they come, for whoever is waiting. */
final class Report {
    private final long began = System.nanoTime();
    private final boolean fullSize;
    private final List<String> rows = new ArrayList<>();
    private final Map<String, String> facts = new LinkedHashMap<>();
    private boolean complete = true;

    Report(boolean fullSize) {
        this.fullSize = fullSize;
    }

    static String text(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }

    void judge(String measure, String figure, String target, boolean met) {
        row(measure, figure, target, !fullSize ? "not judged" : met ? "met" : "**missed**");
    }

    /** Judges the ratio of two medians: this version's over the last release's. */
    void beside(String measure, String unit, Samples ours, Samples released, double target) {
        double ratio = ours.median() / released.median();
        judge(
                measure + ", beside the last release",
                text(
                        "%.2f of its %.2f %s: median %.2f %3$s (n=%d)",
                        ratio, released.median(), unit, ours.median(), ours.count()),
                String.valueOf(target),
                ratio <= target);
    }

    /** A figure that has no target. */
    void note(String measure, String figure) {
        row(measure, figure, "", "");
    }

    void broke(String section) {
        complete = false;
        row("Section " + section, "did not finish", "", "**error**");
    }

    void fact(String name, String value) {
        facts.put(name, value);
    }

    void progress(String step) {
        System.err.println(text("== %s (at %d s)", step, seconds()));
    }

    boolean isComplete() {
        return complete;
    }

    String markdown() {
        StringBuilder page = new StringBuilder("\n| Measure | Figure | Target | Result |\n|---|---|---|---|\n");
        rows.forEach(row -> page.append(row).append('\n'));
        page.append('\n');
        facts.forEach((name, value) -> page.append(text("- %s: %s\n", name, value)));
        return page + text("- Run: %d s%s\n", seconds(), fullSize ? "" : ", with --quick");
    }

    private void row(String... cells) {
        String row = "| " + String.join(" | ", cells) + " |";
        rows.add(row);
        System.err.println("   " + row);
    }

    private long seconds() {
        return TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - began);
    }
}
