package dev.edgegateway.model;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.NavigableMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One whole set of files for a host, by name, with the SHA-256 of each. Each file belongs to one {@link Part}. */
public record Release(ConfigFile config, Names names, Denials denials, NavigableMap<String, File> files) {
    public static final String CONFIG = "haproxy.cfg";
    public static final String MAP = "domains.map";
    public static final String ALLOW_LIST = "allow_domains.txt";
    public static final String UDP = "udp.forwards";
    public static final String DENIED = "denied.map";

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
            case UDP -> hashUnlessEmpty(UDP);
            case DENIALS -> hashUnlessEmpty(DENIED);
        };
    }

    private String hashUnlessEmpty(String name) {
        return text(name).isEmpty() ? "" : Sha256.abbreviate(file(name).sha256());
    }

    /** A part that is empty adds nothing to it. */
    public String revision() {
        StringJoiner revision = new StringJoiner("-").add(hash(Part.CONFIG));
        for (Part part : Part.values()) {
            if (part != Part.CONFIG && !hash(part).isEmpty()) {
                revision.add(hash(part));
            }
        }
        return revision.toString();
    }

    /** The text of its UDP part, which is empty if it has none. */
    public String forwards() {
        return text(UDP);
    }

    /** Empty for a file that it lacks. */
    public String text(String name) {
        return files.containsKey(name) ? file(name).text() : "";
    }

    /** The UDP part takes the denials that the release has by now. */
    public Release withForwards(List<KernelForward> forwards) {
        String text = KernelForward.text(forwards, denials.allPorts() ? denials.sources() : List.of());
        return text.equals(forwards())
                ? this
                : new Release(config, names, denials, filesWith(UDP, text.isEmpty() ? null : File.of(text)));
    }

    /** @param map null if the config does not read it */
    public Release withDenials(Denials others, @Nullable File map) {
        return new Release(config, names, others, filesWith(DENIED, map));
    }

    /** The allow list, if it has one, stays as it is. */
    public Release withNames(Names others, File map) {
        return new Release(config, others, denials, filesWith(MAP, map));
    }

    private NavigableMap<String, File> filesWith(String name, @Nullable File file) {
        NavigableMap<String, File> all = new TreeMap<>(files);
        all.compute(name, (key, before) -> file);
        return all;
    }
}
