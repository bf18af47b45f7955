package dev.edgegateway.model;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.NavigableMap;

/** One whole set of files for a host, by name, with the SHA-256 of each. Each file belongs to one {@link Part}. */
public record Release(ConfigFile config, Names names, NavigableMap<String, File> files) {
    public static final String CONFIG = "haproxy.cfg";
    public static final String MAP = "domains.map";
    public static final String ALLOW_LIST = "allow_domains.txt";

    public record File(String text, String sha256) {
        public static File of(String text) {
            return new File(text, Sha256.of(text));
        }
    }

    public File file(String name) {
        return requireNonNull(files.get(name), name);
    }

    public List<String> filesOf(Part part) {
        return part.files().stream().filter(files::containsKey).toList();
    }

    public String hash(Part part) {
        return switch (part) {
            case CONFIG -> config.hash();
            case NAMES -> Sha256.abbreviate(file(MAP).sha256());
        };
    }

    public String revision() {
        return hash(Part.CONFIG) + "-" + hash(Part.NAMES);
    }
}
