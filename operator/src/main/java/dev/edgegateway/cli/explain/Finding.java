package dev.edgegateway.cli.explain;

/** What one step of a probe found. */
public record Finding(Step step, boolean wrong, String text) {
    /** The steps are in the order in which a probe takes them. */
    public enum Step {
        LIVE("live"),
        DNS("DNS"),
        EDGE("edge"),
        WORKERS("workers"),
        CERTIFICATE("certificate"),
        ANSWER("answer");

        private final String word;

        Step(String word) {
            this.word = word;
        }
    }

    static Finding fine(Step step, String text) {
        return new Finding(step, false, text);
    }

    static Finding wrong(Step step, String text) {
        return new Finding(step, true, text);
    }

    public String line() {
        return "%-5s %-12s %s".formatted(wrong ? "FAIL" : "ok", step.word, text);
    }
}
