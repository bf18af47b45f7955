package dev.edgegateway.host.protocol;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Reply;
import dev.edgegateway.converge.observed.Drift;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.observed.ListeningSockets;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.ReleaseIndex;
import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Part;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Release;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads what the host's program answered. The host is not trusted: a line that does not parse is passed over. */
final class Replies {
    private static final Pattern SOCKET = Pattern.compile("(?m)^\\[?([0-9a-f.:]+?)]?:(\\d{1,5})$");
    private static final Pattern LISTENER =
            Pattern.compile("(?m)^\\[?([0-9a-f.:]+?)]?:(\\d{1,5}) (ours|unknown|\\d{1,9})$");
    private static final Pattern SERVER =
            Pattern.compile("(?m)^\\[?([0-9a-fA-F.:]+?)]?:(\\d{1,5}),([^,\n]*),(?:\\* )?([^,\n]*),(.*)$");
    private static final Pattern CONNECTIONS = Pattern.compile("(?m)^([0-9a-fA-F.:]+) (\\d{1,8})$");

    private Replies() {}

    static Reply to(Action action, Message message) {
        String failure = message.get("failure");
        if (failure.equals("stale")) {
            return new Reply.Stale();
        }
        if (failure.equals("unconfirmed") && action instanceof Action.Ship) {
            return new Reply.Unconfirmed();
        }
        if (!failure.isEmpty()) {
            return new Reply.Failed(
                    Failures.problem(action, failure, message.get("detail").strip()));
        }
        if (message.is("busy")) {
            return new Reply.Busy();
        }
        if (action instanceof Action.Observe) {
            return new Reply.Seen(observation(message));
        }
        if (action instanceof Action.Check || action instanceof Action.Recheck) {
            HaproxyProcess haproxy = haproxy(message);
            return new Reply.Checked(haproxy, haproxy.answers() && message.is("lists_differ"));
        }
        if (action instanceof Action.EndOldWorkers) {
            return new Reply.Ended(words(message.get("ended"))
                    .filter(word -> word.matches("\\d{1,9}"))
                    .map(Integer::valueOf)
                    .toList());
        }
        if (action instanceof Action.Read) {
            return new Reply.Text(message.get("text"));
        }
        return action instanceof Action.Ship
                ? new Reply.Shipped(message.get("stamp"), message.get("copies"))
                : Reply.DONE;
    }

    private static Observation observation(Message facts) {
        Observation.Machine machine = new Observation.Machine(
                facts.get("machine"),
                facts.is("root"),
                facts.is("systemd"),
                facts.is("installed"),
                facts.is("jail"),
                facts.is("ipv6"),
                facts.is("integrated"));
        HaproxyProcess haproxy = haproxy(facts);
        return new Observation(
                facts.get("stamp"),
                facts.get("writer"),
                machine,
                folder(facts, haproxy),
                haproxy,
                new ListeningSockets(
                        binds(facts.get("tcp_sockets")),
                        binds(facts.get("udp_sockets")),
                        addresses(facts.get("addresses")),
                        addresses(facts.get("deprecated")),
                        new Lan.Surroundings(ranges(facts.get("lan_prefixes")), ranges(facts.get("routers"))),
                        ranges(facts.get("networks"))),
                HelperReplies.state(facts));
    }

    private static List<IpAddress> addresses(String lines) {
        return lines.lines().flatMap(line -> IpAddress.parse(line).stream()).toList();
    }

    private static AddressSet ranges(String words) {
        return AddressSet.of(Stream.of(words.split(" "))
                .filter(word -> !word.isEmpty())
                .map(Cidr::parseLeniently)
                .toList());
    }

    private static List<Bind> binds(String lines) {
        return SOCKET.matcher(lines).results().flatMap(Replies::bind).toList();
    }

    private static Stream<Bind> bind(MatchResult line) {
        int port = Integer.parseInt(line.group(2));
        return IpAddress.parse(line.group(1)).stream()
                .filter(address -> port >= 1 && port <= 65_535)
                .map(address -> new Bind(address, new Port(port)));
    }

    /** If another process answers on the runtime socket, what it says about its lists is ignored. */
    private static Observation.Folder folder(Message facts, HaproxyProcess haproxy) {
        Map<String, Observation.StoredFile> files = new HashMap<>();
        for (String name : Part.allFiles()) {
            if (!facts.get("sha256:" + name).isEmpty()) {
                files.put(
                        name,
                        new Observation.StoredFile(
                                facts.get("sha256:" + name),
                                facts.is("linked:" + name)
                                        || !Part.linkedFiles().contains(name),
                                !haproxy.answers() || !facts.is("differs:" + name)));
            }
        }
        Optional<ReleaseIndex> manifest = StoredFormat.manifest(facts.get("manifest"));
        String text = facts.get("config");
        // The config that host-setup leaves is the manifest's, less the lines that only root can follow.
        boolean converted = facts.get("revision").equals(Drift.SETUP) && !text.isEmpty();
        Optional<ConfigFile> config = manifest.filter(stored -> converted
                        || facts.get("sha256:" + Release.CONFIG)
                                .equals(stored.hashes().get(Release.CONFIG)))
                .map(stored -> new ConfigFile(
                        text,
                        stored.configHash(),
                        stored.lists(),
                        new ConfigText(text).binds(),
                        stored.pools(),
                        stored.routes(),
                        stored.services()));
        Observation.ConfigKind kind = switch (facts.get("config_kind")) {
            case "linked" -> Observation.ConfigKind.LINKED;
            case "missing" -> Observation.ConfigKind.MISSING;
            case "stock" -> Observation.ConfigKind.STOCK;
            default -> Observation.ConfigKind.OTHER;
        };
        return new Observation.Folder(
                StoredFormat.state(facts.get("state")).orElse(null),
                StoredFormat.state(facts.get("state_copy")).orElse(null),
                facts.get("revision"),
                manifest.orElse(null),
                config.orElse(null),
                kind,
                files,
                facts.get("sha256:host.pl").equals(HostProgram.PERL_SHA256));
    }

    private static HaproxyProcess haproxy(Message facts) {
        return new HaproxyProcess(
                pid(facts.get("master")),
                words(facts.get("workers"))
                        .map(Replies::pid)
                        .filter(pid -> pid != 0)
                        .toList(),
                words(facts.get("stopped")).map(Replies::pid).toList(),
                pid(facts.get("answered_by")),
                facts.get("description"),
                facts.get("version").replaceFirst("(?s)[^\\d.].*", ""),
                facts.get("other_configs"),
                words(facts.get("closed")).toList(),
                facts.get("refused").matches("\\d{1,18}") ? Long.parseLong(facts.get("refused")) : 0,
                LISTENER.matcher(facts.get("listeners"))
                        .results()
                        .flatMap(Replies::listener)
                        .toList(),
                SERVER.matcher(facts.get("servers"))
                        .results()
                        .flatMap(Replies::check)
                        .toList(),
                connections(facts.get("connections")));
    }

    private static Map<IpAddress, Integer> connections(String text) {
        Map<IpAddress, Integer> counts = new HashMap<>();
        CONNECTIONS
                .matcher(text)
                .results()
                .forEach(line -> IpAddress.parse(line.group(1))
                        .ifPresent(address -> counts.put(address, Integer.parseInt(line.group(2)))));
        return counts;
    }

    private static Stream<HaproxyProcess.Listener> listener(MatchResult line) {
        return bind(line)
                .map(bind -> new HaproxyProcess.Listener(bind, line.group(3).equals("ours"), pid(line.group(3))));
    }

    private static Stream<HaproxyProcess.Check> check(MatchResult line) {
        String status = line.group(3);
        boolean up = status.startsWith("UP") || status.equals("no check");
        String result = status.startsWith("DOWN") ? line.group(4) : status;
        String words = line.group(5).isEmpty() || !status.startsWith("DOWN") ? "" : " " + Problem.quote(line.group(5));
        return IpAddress.parse(line.group(1)).stream()
                .map(address -> new HaproxyProcess.Check(
                        address,
                        Integer.parseInt(line.group(2)),
                        up,
                        status.startsWith("UP") && line.group(4).equals("INI"),
                        up ? "" : result + words));
    }

    private static long pid(String text) {
        return text.matches("\\d{1,9}") ? Long.parseLong(text) : 0;
    }

    private static Stream<String> words(String text) {
        return Stream.of(text.split(" ")).filter(word -> !word.isEmpty());
    }
}
