package dev.edgegateway.render;

import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.model.HostPaths;
import java.util.regex.Pattern;

/** Tells the release's lists from a user's own files, whose paths may start or end alike. */
final class ListPaths {
    private static final String LIST = "(allow_domains\\.txt|domains\\.map)";
    private static final Pattern IN_WORD = Pattern.compile("(?<=^|[(,=\"']|opt@|file@)" + LIST + "(?![^),\"'])");

    private ListPaths() {}

    /** Whether a config, after {@link #shorten}, names the list as a whole path outside a comment. */
    static boolean isRead(String list, ConfigText config) {
        return config.words()
                .filter(word -> word.contains(list))
                .flatMap(word -> IN_WORD.matcher(word).results())
                .anyMatch(found -> found.group().equals(list));
    }

    /** With a relative name, {@code haproxy -c} reads the staged list and not the live one. */
    static String shorten(String config, HostPaths paths) {
        String folder = "(?:/etc/haproxy|\\.|" + Pattern.quote(paths.configDir()) + ")/++(?:\\./++)*+";
        return config.replaceAll(
                "(?<=[\\s(,=\"']|opt@|file@)" + folder + "(?:edgegateway/current/)?(?=" + LIST + "(?![^\\s),\"'#]))",
                "");
    }
}
