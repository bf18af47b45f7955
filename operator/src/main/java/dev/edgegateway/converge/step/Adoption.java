package dev.edgegateway.converge.step;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.state.Attempt;
import dev.edgegateway.converge.state.Round;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.render.NameFiles;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What an adoption would cost: the names, ports and servers that the host has and the plan lacks. */
final class Adoption {
    private static final String ALLOW_DROP = ", or annotate the gateway edgegateway.dev/allow-drop=true.";
    private static final Pattern SERVER = Pattern.compile("(?m)^[ \\t]*server[ \\t]+(\\S+)[ \\t]+(\\S+)");

    private Adoption() {}

    /** Reads what the host has, and then holds the adoption back if it would drop names or ports. */
    static Optional<Attempt> hesitation(Round round, Observation seen, Ownership ownership, HostPlan fit) {
        if (!ownership.isAdoption()) {
            return Optional.empty();
        }
        round.served = round.served.servesNothing();
        Action.Document list =
                ownership.kind() == Ownership.Kind.FOREIGN ? Action.Document.ALLOW_LIST : Action.Document.MAP;
        Map<Action.Document, String> read = round.picture.documents();
        for (Action.Document document : List.of(Action.Document.CONFIG, list)) {
            if (!read.containsKey(document)) {
                return Optional.of(round.orRest(round.attempt(Task.READ, new Action.Read(document))));
            }
        }
        if (round.job.policy().allowDrop()) {
            return Optional.empty();
        }
        boolean dropsNoName = round.job
                .goal()
                .config()
                .toOptional()
                .filter(config -> config.web().forwardUnknown())
                .isPresent();
        Optional<Problem> names = dropsNoName
                ? Optional.empty()
                : droppedNames(NameFiles.parse(requireNonNull(read.get(list))), round.job.names());
        String old = requireNonNull(read.get(Action.Document.CONFIG));
        Optional<Problem> ports =
                fit.config().toOptional().flatMap(config -> droppedPorts(old, seen.haproxy(), config));
        // The one annotation allows both, so whoever is told of the names must hear of the ports too.
        return names.map(first -> ports.map(
                                also -> new Problem(first.reason(), first.message() + " Also, " + also.message()))
                        .orElse(first))
                .or(() -> ports)
                .map(round::rest);
    }

    private static Optional<Problem> droppedNames(Names onHost, Names planned) {
        List<DomainPattern> dropped = onHost.stream()
                .filter(entry -> entry.getValue().admits())
                .map(Map.Entry::getKey)
                .filter(pattern -> planned.match(pattern)
                        .filter(entry -> entry.getValue().admits())
                        .isEmpty())
                .toList();
        return dropped.isEmpty()
                ? Optional.empty()
                : Optional.of(new Problem(
                        Reason.WOULD_DROP_NAMES,
                        "its list admits " + Problem.some(dropped)
                                + ", which the plan lacks. Add them (`edgegateway import` converts the list)"
                                + ALLOW_DROP));
    }

    /** The process's own sockets count too, since a config can name an address by a host name or a variable. */
    private static Optional<Problem> droppedPorts(String old, HaproxyProcess running, ConfigFile config) {
        Set<Bind> planned = Set.copyOf(config.binds());
        List<Bind> dropped = Stream.concat(
                        new ConfigText(old).binds().stream(),
                        running.listeners().stream()
                                .filter(HaproxyProcess.Listener::ours)
                                .map(HaproxyProcess.Listener::bind))
                .distinct()
                .filter(bind -> !planned.contains(bind)
                        && !planned.contains(
                                new Bind(bind.address().isV6() ? IpAddress.ANY_V6 : IpAddress.ANY_V4, bind.port())))
                .toList();
        if (dropped.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(new Problem(
                Reason.WOULD_DROP_PORTS,
                "its HAProxy listens on " + Problem.some(dropped)
                        + ", which the plan lacks. Add them to spec.tcp or extraConfig" + ALLOW_DROP
                        + droppedServers(old, config)
                                .map(notice -> " " + notice.message())
                                .orElse("")));
    }

    /** The servers of the old config whose addresses the new one does not have. */
    static Optional<Notice> droppedServers(String old, ConfigFile config) {
        Set<String> kept = SERVER.matcher(config.text())
                .results()
                .map(server -> withoutPort(server.group(2)))
                .collect(toSet());
        List<String> dropped = SERVER.matcher(old)
                .results()
                .filter(server -> !kept.contains(withoutPort(server.group(2))))
                .map(server -> Problem.quote(server.group(1) + " " + server.group(2)))
                .distinct()
                .toList();
        return dropped.isEmpty()
                ? Optional.empty()
                : Optional.of(Notice.warning(
                        "ServersDropped",
                        "The new config sends no traffic to these servers of the old one: " + Problem.some(dropped)
                                + ". To keep a site of your own, add it to spec.routes."));
    }

    private static String withoutPort(String address) {
        return address.replaceFirst(":[-+]?\\d*$", "").replaceAll("[\\[\\]]|^ipv[46]@", "");
    }
}
