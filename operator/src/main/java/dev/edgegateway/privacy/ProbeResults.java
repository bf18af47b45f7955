package dev.edgegateway.privacy;

import dev.edgegateway.model.Problem;
import java.util.ArrayList;
import java.util.List;

/**
 * What a probe found out.
 *
 * @param asked whether there was anything to ask
 * @param names the private names that answered through another name
 * @param paths the limited paths that answered under their public name
 * @param doubts why some questions stayed open
 * @param unasked how many questions the sample left out
 */
public record ProbeResults(boolean asked, List<String> names, List<String> paths, List<String> doubts, int unasked) {
    public static final ProbeResults NOTHING_TO_ASK = new ProbeResults(false, List.of(), List.of(), List.of(), 0);

    /** The findings of a probe that could not run. */
    public static ProbeResults unknown(String cause) {
        return new ProbeResults(true, List.of(), List.of(), List.of(cause), 0);
    }

    /** Whether a stranger can reach something private. */
    public boolean exposes() {
        return !names.isEmpty() || !paths.isEmpty();
    }

    /** Whether every question got an answer. */
    public boolean isComplete() {
        return doubts.isEmpty();
    }

    /** Whole sentences, with the remedy. */
    public String message() {
        if (!exposes()) {
            return !isComplete()
                    ? "Could not find out whether strangers can reach private names: " + Problem.some(doubts) + "."
                    : asked
                            ? "No private name that was tried answers through a public one."
                            : "No private name shares a way in with a public one.";
        }
        List<String> sentences = new ArrayList<>();
        if (!names.isEmpty()) {
            sentences.add("Strangers can reach " + Problem.some(names) + ". Have the ingress controller refuse a Host"
                    + " that differs from the SNI, or move these names to a controller with allowedSources: [lan].");
        }
        if (!paths.isEmpty()) {
            sentences.add("Strangers can reach " + Problem.some(paths) + ", since the edge sees no paths and the name"
                    + " is open to them. Give that part a name of its own, or have the ingress controller limit it and"
                    + " get the client's address by the PROXY protocol.");
        }
        if (unasked > 0) {
            sentences.add("Only a sample of the private names was tried.");
        }
        return String.join(" ", sentences) + " See docs/guides/lan-only.md#the-host-check.";
    }
}
