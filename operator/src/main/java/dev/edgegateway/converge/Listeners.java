package dev.edgegateway.converge;

import dev.edgegateway.model.Bind;
import dev.edgegateway.render.ConfigText;
import java.util.List;
import java.util.regex.Pattern;

/** Reads from a config which addresses it is sure to listen on, whoever wrote it. */
final class Listeners {
    private static final Pattern SECTION =
            Pattern.compile("(?m)^(?=[ \\t]*(?:defaults|frontend|listen|backend|peers|log-forward|global)\\b)");
    private static final Pattern DISABLED = Pattern.compile("(?m)^[ \\t]*disabled\\b");

    private Listeners() {}

    /** It leaves out a bind that is conditional, disabled, a peer's, or in another network namespace. */
    static List<Bind> certainOf(String config) {
        StringBuilder unconditional = new StringBuilder();
        int depth = 0;
        for (String line : config.lines().map(String::strip).toList()) {
            depth += line.startsWith(".if") ? 1 : line.startsWith(".endif") ? -1 : 0;
            boolean isBind = line.startsWith("bind");
            if (!isBind || (depth == 0 && !line.contains("namespace"))) {
                unconditional.append(line).append('\n');
            }
        }
        StringBuilder active = new StringBuilder();
        boolean offByDefault = false;
        for (String section : SECTION.split(unconditional)) {
            boolean off = DISABLED.matcher(section).find();
            offByDefault |= off && section.startsWith("defaults");
            if (!off && !offByDefault && (section.startsWith("frontend") || section.startsWith("listen"))) {
                active.append(section);
            }
        }
        return new ConfigText(active.toString()).binds();
    }
}
