package dev.edgegateway.render;

import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.haproxy.Section;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Problem;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Says in a few words how one config differs from another, whoever wrote them. The words go into Events, so they name
 * settings and never their values, which may be passwords.
 */
public final class ConfigChanges {
    private static final Set<String> NAMED_BY_TWO_WORDS = Set.of("timeout", "option", "acl");
    private static final Pattern SERVICE_SECTION = Pattern.compile("\\w+ services?_");
    private static final Pattern PLAIN = Pattern.compile("[-\\w.:/ ]{1,100}");

    private final Set<String> words = new LinkedHashSet<>();
    private final Set<String> serverChanges = new HashSet<>();
    /** The addresses and proxies that the words have told of, and whose lines so need no mention. */
    private final Set<String> addresses = new HashSet<>();

    private final Set<String> proxies = new HashSet<>();

    private boolean tellsOfServices;
    private boolean tellsOfBinds;

    private ConfigChanges() {}

    /** Such as "worker w4 added, timeout client changed in defaults". */
    public static String between(ConfigFile before, ConfigFile after) {
        ConfigChanges changes = new ConfigChanges();
        changes.comparePools(byName(before.pools()), byName(after.pools()));
        changes.compareServices(before.services(), after.services());
        changes.compareBinds(before.binds(), after.binds(), "closed");
        changes.compareBinds(after.binds(), before.binds(), "opened");
        changes.compareSections(linesBySection(before), linesBySection(after));
        return changes.words.isEmpty() ? "comments or the order of lines changed" : Problem.some(changes.words);
    }

    private static Map<String, Pool> byName(List<Pool> pools) {
        Map<String, Pool> byName = new LinkedHashMap<>();
        pools.forEach(pool -> byName.put(pool.name(), pool));
        // A Node that goes into the reserve is told of as a worker that was removed.
        byName.remove(Pool.RESERVE);
        return byName;
    }

    private void comparePools(Map<String, Pool> before, Map<String, Pool> after) {
        for (String name : union(after.keySet(), before.keySet())) {
            Pool old = before.get(name);
            Pool now = after.get(name);
            if (old != null && now != null) {
                compareServers(name, addresses(old), addresses(now));
            } else {
                words.add(plain(title(name)) + (old == null ? " added" : " removed"));
                proxies.add(name.replace('/', '_'));
            }
        }
    }

    private void compareServices(List<ExposedService> before, List<ExposedService> after) {
        Map<String, ExposedService> old = new LinkedHashMap<>();
        before.forEach(service -> old.put(service.toString(), service));
        for (ExposedService service : after) {
            ExposedService was = old.remove(service.toString());
            if (!service.equals(was)) {
                words.add(service + (was == null ? " added" : " changed"));
            }
        }
        old.keySet().forEach(service -> words.add(service + " removed"));
        tellsOfServices = !before.equals(after);
    }

    private static String title(String pool) {
        return pool.replaceFirst("^tcp/", "TCP port/").replaceFirst("/", " ");
    }

    private static Map<String, IpAddress> addresses(Pool pool) {
        Map<String, IpAddress> addresses = new LinkedHashMap<>();
        pool.servers().forEach(server -> addresses.put(server.name(), server.address()));
        return addresses;
    }

    private void compareServers(String pool, Map<String, IpAddress> before, Map<String, IpAddress> after) {
        for (String name : union(after.keySet(), before.keySet())) {
            IpAddress old = before.get(name);
            IpAddress now = after.get(name);
            // The pools of Nodes come first, so a port that uses them does not name the same Node again.
            if (!Objects.equals(old, now) && (serverChanges.add(name + " " + old + " " + now) || isOfNodes(pool))) {
                String server = switch (pool) {
                    case Pool.WORKERS -> "worker " + name;
                    case Pool.CONTROL_PLANES -> "control plane " + name;
                    default -> "server " + name + " of " + plain(title(pool));
                };
                words.add(server + (old == null ? " added" : now == null ? " removed" : " moved to " + now));
                Stream.of(old, now).filter(Objects::nonNull).forEach(address -> addresses.add(address.text()));
            }
        }
    }

    private static boolean isOfNodes(String pool) {
        return pool.equals(Pool.WORKERS) || pool.equals(Pool.CONTROL_PLANES);
    }

    private void compareBinds(List<Bind> these, List<Bind> others, String verb) {
        Set<Bind> stay = new HashSet<>(others);
        tellsOfBinds |= !stay.containsAll(these);
        Set<Port> ports = others.stream().map(Bind::port).collect(Collectors.toSet());
        these.stream()
                .filter(bind -> !stay.contains(bind))
                .forEach(bind -> words.add((ports.contains(bind.port())
                                ? bind
                                : "port " + bind.port().number()) + " " + verb));
    }

    private static Map<String, Set<List<String>>> linesBySection(ConfigFile config) {
        Map<String, Set<List<String>>> sections = new LinkedHashMap<>();
        for (Section section : new ConfigText(config.text()).sections()) {
            Set<List<String>> lines =
                    sections.computeIfAbsent(section.heading().toString(), heading -> new LinkedHashSet<>());
            section.lines().stream().skip(1).forEach(line -> lines.add(line.words()));
        }
        return sections;
    }

    private void compareSections(Map<String, Set<List<String>>> before, Map<String, Set<List<String>>> after) {
        Map<String, List<String>> places = new LinkedHashMap<>();
        for (String heading : union(after.keySet(), before.keySet())) {
            Set<List<String>> old = before.get(heading);
            Set<List<String>> now = after.get(heading);
            if (old != null && now != null) {
                union(now, old).stream()
                        .filter(line -> old.contains(line) != now.contains(line) && !isNamed(line))
                        .map(ConfigChanges::setting)
                        .distinct()
                        .forEach(setting -> places.computeIfAbsent(setting, key -> new ArrayList<>())
                                .add(plain(heading)));
            } else if (!namesProxy(heading)
                    && !(SERVICE_SECTION.matcher(heading).lookingAt() && tellsOfServices)) {
                words.add(plain(heading) + (old == null ? " added" : " removed"));
            }
        }
        places.forEach((setting, in) -> words.add(
                setting + " changed in " + (in.size() > 2 ? in.size() + " sections" : String.join(" and ", in))));
    }

    private boolean isNamed(List<String> line) {
        return switch (line.get(0)) {
            case "description" -> true;
            case "bind" -> tellsOfBinds;
            case "server" -> line.size() > 2 && addresses.contains(line.get(2).replaceAll(":\\+?\\d+$|[\\[\\]]", ""));
            // The API port's list of Nodes follows the pools.
            default ->
                line.contains("never_denied")
                        || namesProxy(String.join(" ", line).replace("route:", "route_"));
        };
    }

    private boolean namesProxy(String text) {
        return Stream.of(text.split(" "))
                .anyMatch(word -> proxies.contains(word.replaceFirst("(_https?)?(:open)?$", "")));
    }

    private static String setting(List<String> line) {
        return plain(String.join(
                " ", line.subList(0, line.size() > 1 && NAMED_BY_TWO_WORDS.contains(line.get(0)) ? 2 : 1)));
    }

    private static String plain(String text) {
        return PLAIN.matcher(text).matches() ? text : Problem.quote(text);
    }

    private static <T> Set<T> union(Set<T> first, Set<T> second) {
        Set<T> all = new LinkedHashSet<>(first);
        all.addAll(second);
        return all;
    }
}
