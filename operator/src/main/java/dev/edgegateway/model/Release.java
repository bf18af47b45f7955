package dev.edgegateway.model;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** One whole set of files for a host, by name, with the SHA-256 of each. Each file belongs to one {@link Part}. */
public record Release(ConfigFile config, Names names, NavigableMap<String, File> files) {
    public static final String CONFIG = "haproxy.cfg";
    public static final String MAP = "domains.map";
    public static final String ALLOW_LIST = "allow_domains.txt";
    public static final String UDP = "udp.forwards";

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
            case UDP -> files.containsKey(UDP) ? Sha256.abbreviate(file(UDP).sha256()) : "";
            case NAMES -> Sha256.abbreviate(file(MAP).sha256());
        };
    }

    /** A part that the release lacks adds nothing to it. */
    public String revision() {
        return hash(Part.CONFIG) + "-" + hash(Part.NAMES) + (files.containsKey(UDP) ? "-" + hash(Part.UDP) : "");
    }

    /** The text of its UDP part, which is empty if it has none. */
    public String forwards() {
        return files.containsKey(UDP) ? file(UDP).text() : "";
    }

    public Release withForwards(List<UdpForward> forwards) {
        String text = UdpForward.text(forwards);
        if (text.equals(forwards())) {
            return this;
        }
        NavigableMap<String, File> all = new TreeMap<>(files);
        all.compute(UDP, (name, before) -> text.isEmpty() ? null : File.of(text));
        return new Release(config, names, all);
    }
}
