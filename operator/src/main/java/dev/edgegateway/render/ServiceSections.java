package dev.edgegateway.render;

import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Sha256;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Edits the sections of Services in a config that cannot be rendered anew, whichever template it came from. */
public final class ServiceSections {
    private static final String SOURCE = "acl allowed src ";
    private static final String LIMIT = "tcp-request connection reject unless allowed";

    private ServiceSections() {}

    /**
     * @param closed the sockets to give up. A section that has no other goes with them.
     * @param sources the clients that each of these sockets is to take, or none for all
     */
    public static ConfigFile edit(ConfigFile config, Set<Bind> closed, Map<Bind, List<Cidr>> sources) {
        StringBuilder text = new StringBuilder();
        for (String section : ConfigRenderer.unsigned(config)
                .split("(?m)^(?=[ \\t]*(" + String.join("|", ConfigText.SECTIONS) + ")(\\s|$))")) {
            List<Bind> binds = new ConfigText(section).binds();
            if (binds.stream().noneMatch(bind -> closed.contains(bind) || sources.containsKey(bind))) {
                text.append(section);
            } else if (!closed.containsAll(binds)) {
                text.append(edited(section, binds, closed, sources));
            }
        }
        return ConfigRenderer.signed(config, text.toString());
    }

    /** A limit of the built-in template is replaced. One of another form stays, and the new limit comes before it. */
    private static String edited(String section, List<Bind> binds, Set<Bind> closed, Map<Bind, List<Cidr>> sources) {
        List<String> lines = new ArrayList<>(section.lines().toList());
        lines.removeIf(line -> new ConfigText(line).binds().stream().anyMatch(closed::contains));
        boolean isOnePort = binds.stream().map(Bind::port).distinct().count() == 1;
        if (isOnePort) {
            lines.removeIf(
                    line -> line.strip().startsWith(SOURCE) || line.strip().equals(LIMIT));
        }
        List<String> rules = new ArrayList<>();
        for (Bind bind : isOnePort ? binds.subList(0, 1) : binds) {
            List<String> patterns = SourcePatterns.of(sources.getOrDefault(bind, List.of()));
            String acl = isOnePort ? "allowed" : "allowed_" + Sha256.abbreviate(Sha256.of(patterns.toString()));
            patterns.forEach(pattern -> rules.add("    acl " + acl + " src " + pattern));
            if (!patterns.isEmpty()) {
                rules.add("    "
                        + (isOnePort
                                ? LIMIT
                                : "tcp-request connection reject if { dst_port "
                                        + bind.port().number() + " } !" + acl));
            }
        }
        lines.addAll(1, rules);
        return String.join("\n", lines) + "\n";
    }
}
