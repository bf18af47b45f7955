package dev.edgegateway.cli.status;

import dev.edgegateway.model.Problem;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lays an overview out as text. What is wrong is always shown, and what is fine only while there is room. */
public final class StatusScreen {
    /** The servers of all hosts share this many lines. */
    private static final int SERVER_LINES = 12;

    private static final int REFUSED_LINES = 5;
    private static final int AUDIENCE_LINES = 3;
    private static final int WIDTH = 110;

    private final List<String> lines = new ArrayList<>();
    private final boolean whole;
    private final boolean stale;
    private final long serversPerHost;
    private final long refusedPerGateway;

    private StatusScreen(Overview overview, boolean whole) {
        this.whole = whole;
        stale = Boolean.FALSE.equals(overview.operator().atWork());
        long hosts = overview.gateways().stream()
                .mapToLong(gateway -> gateway.hosts().size())
                .sum();
        serversPerHost = whole ? Long.MAX_VALUE : SERVER_LINES / Math.max(1, hosts);
        refusedPerGateway = whole
                ? Long.MAX_VALUE
                : Math.max(1, REFUSED_LINES / Math.max(1, overview.gateways().size()));
    }

    /** @param whole leave nothing out, however long it gets */
    public static List<String> of(Overview overview, boolean whole, Instant now) {
        StatusScreen screen = new StatusScreen(overview, whole);
        screen.operator(overview.operator(), now);
        overview.gateways().forEach(screen::gateway);
        if (overview.gateways().isEmpty()) {
            screen.lines.add("There is no EdgeGateway. To make one, run: edgegateway init");
        }
        return screen.lines;
    }

    private void operator(Overview.Operator operator, Instant now) {
        String lastSeen = operator.lastSeen();
        if (operator.atWork() == null) {
            wrap("", "Operator: unknown, as this account may not list Leases. Name the operator's namespace with -n.");
        } else if (!stale) {
            lines.add("Operator: at work in namespace " + operator.namespace());
        } else {
            wrap(
                    "",
                    "No operator is at work"
                            + (lastSeen == null
                                    ? ""
                                    : "; the last was seen " + age(Duration.between(Instant.parse(lastSeen), now))
                                            + " ago")
                            + ". The hosts get no changes, and what follows may be out of date. See: kubectl get pods -n "
                            + Objects.requireNonNullElse(operator.namespace(), "edgegateway"));
        }
    }

    private static String age(Duration age) {
        long seconds = Math.max(0, age.toSeconds());
        return seconds < 120
                ? seconds + " s"
                : seconds < 7200
                        ? age.toMinutes() + " min"
                        : age.toHours() < 48 ? age.toHours() + " h" : age.toDays() + " days";
    }

    private void gateway(Overview.Gateway gateway) {
        lines.add("");
        boolean dead =
                gateway.hosts().stream().flatMap(host -> host.pools().stream()).anyMatch(pool -> pool.healthy() == 0);
        lines.add("Gateway " + gateway.name() + ": " + (stale ? "last reported as " : "")
                + (gateway.ready() ? "Ready" : "not Ready") + " (" + gateway.reason() + "), "
                + count(gateway.names(), "name"));
        if ((!gateway.ready() || dead)
                && gateway.hosts().stream().noneMatch(host -> gateway.message().equals(host.message()))) {
            wrap("  ", gateway.message());
        }
        if (!gateway.current()) {
            lines.add("  No operator has acted on the last change of its spec.");
        }
        if (gateway.ownerId() != null) {
            lines.add("  Owner id: " + gateway.ownerId());
        }
        limited(gateway.limited());
        Stream.ofNullable(gateway.privacyWarning())
                .forEach(warning -> wrap("  ", "Private names may be reachable. " + warning));
        gateway.hosts().forEach(this::host);
        List<Overview.Refused> refused = gateway.refused();
        refused.stream()
                .limit(refusedPerGateway)
                .forEach(one -> wrap(
                        "  ",
                        "Refused: " + one.kind() + " " + one.namespace() + "/" + one.name() + " (" + one.reason()
                                + "): " + one.message()));
        if (refused.size() > refusedPerGateway) {
            lines.add("  And " + count(refused.size() - refusedPerGateway, "more refusal")
                    + ". To see all, add -o wide.");
        }
    }

    private void limited(List<Overview.Limited> groups) {
        int shown = whole ? groups.size() : Math.min(groups.size(), AUDIENCE_LINES);
        groups.subList(0, shown)
                .forEach(group -> wrap("  ", "Open only to " + group.openTo() + ": " + list(group.names())));
        if (shown < groups.size()) {
            lines.add("  And " + count(groups.size() - shown, "more audience") + ". To see all, add -o wide.");
        }
    }

    private String list(List<String> items) {
        return whole ? String.join(", ", items) : Problem.some(items);
    }

    private void host(Overview.Host host) {
        List<String> facts = new ArrayList<>(List.of(host.ready() ? "ready" : "not ready (" + host.reason() + ")"));
        Stream.ofNullable(host.haproxyVersion()).forEach(version -> facts.add("HAProxy " + version));
        // Only the first few are shown, so those with no healthy server lead.
        List<String> pools = host.pools().stream()
                .sorted(Comparator.comparing(pool -> pool.healthy() > 0))
                .map(pool -> pool.name() + " " + pool.healthy() + "/" + pool.total())
                .toList();
        if (!pools.isEmpty()) {
            facts.add(list(pools));
        }
        wrap("  ", "Host " + host.name() + ": " + String.join(", ", facts));
        Stream.ofNullable(host.message())
                .forEach(message -> wrap(
                        "    ", message.replaceFirst("^" + Pattern.quote("Host " + host.name() + ": "), "Cause: ")));
        servers(host.servers());
    }

    private void servers(List<Overview.Server> servers) {
        List<Overview.Server> up = servers.stream()
                .filter(server -> server.state().equals(Overview.Server.UP))
                .toList();
        List<Overview.Server> others = servers.stream()
                .filter(server -> !server.state().equals(Overview.Server.UP))
                .toList();
        List<Overview.Server> crowd = others.stream().skip(serversPerHost).toList();
        List<Overview.Server> hidden = up.stream()
                .sorted(Comparator.comparingInt(StatusScreen::connections).reversed())
                .skip(Math.max(0, serversPerHost - others.size()))
                .toList();
        List<List<String>> rows = new ArrayList<>();
        servers.stream()
                .filter(server -> !hidden.contains(server) && !crowd.contains(server))
                .forEach(server -> rows.add(List.of(
                        server.name(),
                        Objects.requireNonNullElse(server.address(), "-"),
                        pools(server),
                        server.connections() == null
                                ? "-"
                                : server.connections().toString(),
                        state(server))));
        if (!rows.isEmpty()) {
            rows.add(0, List.of("SERVER", "ADDRESS", "POOL", "OPEN", "STATE"));
            table(rows);
        }
        crowd.stream()
                .collect(Collectors.groupingBy(
                        StatusScreen::state,
                        TreeMap::new,
                        Collectors.mapping(Overview.Server::name, Collectors.joining(", "))))
                .forEach((state, names) -> wrap("    ", "Also " + state + ": " + names));
        if (!hidden.isEmpty()) {
            lines.add("    " + count(hidden.size(), rows.isEmpty() ? "server" : "more server") + " up, with "
                    + count(hidden.stream().mapToLong(StatusScreen::connections).sum(), "open connection")
                    + ". To see all, add -o wide.");
        }
    }

    private static int connections(Overview.Server server) {
        return Objects.requireNonNullElse(server.connections(), 0);
    }

    private static String pools(Overview.Server server) {
        List<String> pools = server.pools();
        return pools.isEmpty() ? "-" : pools.get(0) + (pools.size() > 1 ? " +" + (pools.size() - 1) : "");
    }

    private static String state(Overview.Server server) {
        return switch (server.state()) {
            case Overview.Server.DOWN -> "down, " + server.reason();
            case Overview.Server.LEFT -> "left its pool";
            default -> server.state();
        };
    }

    private void table(List<List<String>> rows) {
        int[] widths = IntStream.range(0, 4)
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(1))
                .toArray();
        String format = "    %%-%ds  %%-%ds  %%-%ds  %%%ds  %%s".formatted(widths[0], widths[1], widths[2], widths[3]);
        rows.forEach(row -> lines.add(format.formatted(row.toArray())));
    }

    private void wrap(String indent, String text) {
        StringBuilder line = new StringBuilder(indent);
        boolean fresh = true;
        for (String word : text.strip().split("\\s+", -1)) {
            if (!fresh && line.length() + word.length() >= WIDTH) {
                lines.add(line.toString());
                line = new StringBuilder(indent).append("  ");
                fresh = true;
            }
            line.append(fresh ? "" : " ").append(word);
            fresh = false;
        }
        lines.add(line.toString());
    }

    private static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
