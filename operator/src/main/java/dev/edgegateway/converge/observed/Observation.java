package dev.edgegateway.converge.observed;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Release;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A host as its program reported it.
 *
 * @param stamp changes whenever the files or the process do. The host refuses a shipment that has an old one.
 * @param token the one that the host accepts writes with, or empty
 */
public record Observation(
        String stamp,
        String token,
        Machine machine,
        Folder folder,
        HaproxyProcess haproxy,
        ListeningSockets sockets,
        KernelState udp) {
    /**
     * @param id the same for all who log in to this machine and folder, until it reboots
     * @param jail whether HAProxy can chroot and drop to the user haproxy
     * @param integrated whether the service is enabled, the package's config diverted, and edgegateway-host installed
     */
    public record Machine(
            String id,
            boolean root,
            boolean systemd,
            boolean installed,
            boolean jail,
            boolean ipv6,
            boolean integrated) {
        public boolean mayStartHaproxy() {
            return root || !systemd;
        }
    }

    /**
     * @param state null if state.json is missing or damaged, and likewise for its copy and the manifest
     * @param revision where the link "current" points, or empty
     * @param config the config of the current release, if that has a manifest and nobody has edited it
     * @param files those of the current release that exist, by name
     * @param hasProgram whether its copy of the host's program is the one that this operator would store
     */
    public record Folder(
            @Nullable StoredState state,
            @Nullable StoredState stateCopy,
            String revision,
            @Nullable ReleaseIndex manifest,
            @Nullable ConfigFile config,
            ConfigKind configKind,
            Map<String, StoredFile> files,
            boolean hasProgram) {}

    /** What haproxy.cfg is in HAProxy's own folder. */
    public enum ConfigKind {
        LINKED,
        MISSING,
        STOCK,
        OTHER
    }

    /**
     * @param linked whether HAProxy's own folder has the link to it
     * @param loaded false if the running process holds other entries than this list
     */
    public record StoredFile(String sha256, boolean linked, boolean loaded) {
        public static final StoredFile MISSING = new StoredFile("", false, false);
    }

    public StoredState state() {
        return requireNonNullElse(folder.state(), requireNonNullElse(folder.stateCopy(), StoredState.NONE));
    }

    public Optional<ReleaseIndex> manifest() {
        return Optional.ofNullable(folder.manifest());
    }

    public Lan.Surroundings surroundings() {
        return sockets.surroundings();
    }

    public Denials denials() {
        return manifest().map(ReleaseIndex::denials).orElse(Denials.NONE);
    }

    public StoredFile file(String name) {
        return folder.files().getOrDefault(name, StoredFile.MISSING);
    }

    public boolean isClaimedBy(String claimant) {
        return token.endsWith("." + claimant);
    }

    public boolean isClaimedByAPush() {
        return token.contains("." + PushMark.CLAIMANT);
    }

    /** Whether haproxy.cfg, or the running process, is someone else's work. */
    public boolean hasForeignConfig() {
        return folder.configKind() == ConfigKind.OTHER
                || (folder.configKind() == ConfigKind.MISSING
                        && haproxy.runs()
                        && haproxy.description().isEmpty());
    }

    /** Whether the file is stored, linked and loaded just as the release has it. */
    public boolean has(Release release, String name) {
        return file(name).equals(new StoredFile(release.file(name).sha256(), true, true));
    }

    /** Whether the folder holds this release and this state, whatever config the process runs. */
    public boolean stores(Release release, StoredState state) {
        return folder.revision().equals(release.revision())
                && ReleaseIndex.of(release).equals(folder.manifest())
                && release.files().keySet().stream().allMatch(file -> has(release, file))
                && state.equals(folder.state())
                && state.equals(folder.stateCopy())
                && folder.hasProgram();
    }

    /** Whether the stored map is the manifest's and the process holds it, so that a list of changes can build on it. */
    public boolean mapIsIntact() {
        StoredFile map = file(Release.MAP);
        return map.loaded()
                && manifest()
                        .filter(stored -> map.sha256().equals(stored.hashes().get(Release.MAP)))
                        .isPresent();
    }

    public Observation with(HaproxyProcess checked) {
        return new Observation(stamp, token, machine, folder, checked, sockets, udp);
    }

    /** The host after it confirmed a change of names, which saves looking again before the next. */
    public Observation after(Release release, StoredState state, String newStamp) {
        Map<String, StoredFile> files = new HashMap<>();
        release.files().forEach((name, file) -> files.put(name, new StoredFile(file.sha256(), true, true)));
        Folder stored = new Folder(
                state,
                state,
                release.revision(),
                ReleaseIndex.of(release),
                release.config(),
                ConfigKind.LINKED,
                files,
                true);
        return new Observation(newStamp, token, machine, stored, haproxy, sockets, udp);
    }
}
