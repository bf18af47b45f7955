package dev.edgegateway.converge.observed;

import dev.edgegateway.model.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** How a host differs from the release that it was given. */
public record Drift(List<String> findings, List<String> editedFiles) {

    /** The release that host-setup leaves, which has no hashes to hold it to. */
    public static final String SETUP = "setup";

    /** @param expected whether this worker has seen a release there, and so knows that there should be one */
    public static Drift of(Observation seen, boolean expected) {
        List<String> findings = new ArrayList<>();
        List<String> edited = new ArrayList<>();
        ReleaseIndex manifest = seen.folder().manifest();
        if (seen.folder().revision().equals(SETUP)
                || (seen.state().owner().isEmpty() && !expected && manifest == null)) {
            return new Drift(findings, edited);
        }
        if (manifest == null) {
            Part.allFiles().stream().filter(seen.folder().files()::containsKey).forEach(edited::add);
            findings.add(edited.isEmpty() ? "the release was gone" : ReleaseIndex.FILE + " was deleted or damaged");
        } else {
            manifest.hashes().forEach((name, hash) -> {
                Observation.StoredFile file = seen.file(name);
                finding(name, file, hash).ifPresent(findings::add);
                if (!file.sha256().isEmpty() && !file.sha256().equals(hash)) {
                    edited.add(name);
                }
            });
            if (!manifest.revision().equals(seen.folder().revision())) {
                findings.add("the link current was replaced");
            }
        }
        if (seen.folder().state() == null) {
            findings.add("state.json was deleted or damaged");
        }
        if (!seen.haproxy().runs()) {
            findings.add("HAProxy was stopped");
        } else if (manifest != null
                && seen.haproxy().answers()
                && !manifest.configHash().equals(seen.haproxy().description())) {
            findings.add("HAProxy was not running the stored config");
        }
        return new Drift(findings, edited);
    }

    private static Optional<String> finding(String name, Observation.StoredFile file, String hash) {
        if (!file.sha256().equals(hash)) {
            return Optional.of(name + (file.sha256().isEmpty() ? " was deleted" : " was edited"));
        }
        if (!file.linked()) {
            return Optional.of("the link " + name + " was replaced or deleted");
        }
        return file.loaded() ? Optional.empty() : Optional.of("the running process had other entries than " + name);
    }

    /** What to say once a shipment has mended it. */
    public String repaired(String copies) {
        String kept = copies.isEmpty() ? "" : " A copy of what was there is in " + copies + ".";
        return String.join("; ", findings) + ". Repaired." + kept;
    }
}
