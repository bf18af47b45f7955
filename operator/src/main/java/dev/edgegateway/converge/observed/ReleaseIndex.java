package dev.edgegateway.converge.observed;

import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Release;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The file that describes a stored release, so that an operator which did not make the release can build on it. */
public record ReleaseIndex(
        String revision,
        Map<String, String> hashes,
        List<String> lists,
        List<Pool> pools,
        List<String> routes,
        List<ExposedService> services,
        Denials denials) {
    public static final String FILE = "manifest.json";

    public static ReleaseIndex of(Release release) {
        Map<String, String> hashes = new TreeMap<>();
        release.files().forEach((name, file) -> hashes.put(name, file.sha256()));
        ConfigFile config = release.config();
        return new ReleaseIndex(
                release.revision(),
                hashes,
                config.lists(),
                config.pools(),
                config.routes(),
                config.services(),
                release.denials());
    }

    public String configHash() {
        return revision.substring(0, revision.indexOf('-'));
    }
}
