package dev.edgegateway.converge.step;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.haproxy.ServerLine;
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
import java.util.stream.Stream;

/** What an adoption would cost: the names, ports and servers that the host has and the plan lacks. */
final class Adoption {
    private static final String ALLOW_DROP = ", or annotate the gateway edgegateway.dev/allow-drop=true.";

    private Adoption() {}

    /** Reads what the host has, and then holds the adoption back if it would drop names or ports. */
    static StepResult check(WorkerState before, HostPlan plan) {
        if (!plan.ownership().isAdoption()) {
            return StepResult.none(before);
        }
        WorkerState state = before.with(before.served().servesNothing());
        Action.Document list =
                plan.ownership().kind() == Ownership.Kind.FOREIGN ? Action.Document.ALLOW_LIST : Action.Document.MAP;
        Map<Action.Document, String> read = state.observed().documents();
        for (Action.Document document : List.of(Action.Document.CONFIG, list)) {
            if (!read.containsKey(document)) {
                return StepResult.read(state, document);
            }
        }
        Assignment job = state.job();
        if (job.policy().allowDrop()) {
            return StepResult.none(state);
        }
        boolean dropsNoName = job.goal()
                .config()
                .toOptional()
                .filter(config -> config.web().forwardUnknown())
                .isPresent();
        Optional<Problem> names = dropsNoName
                ? Optional.empty()
                : droppedNames(NameFiles.parse(requireNonNull(read.get(list))), job.names());
        Optional<Problem> ports = plan.config()
                .toOptional()
                .flatMap(config -> droppedPorts(oldConfig(state), state.seen().haproxy(), config));
        // The one annotation allows both, so whoever is told of the names must hear of the ports too.
        return names.map(first -> ports.map(
                                also -> new Problem(first.reason(), first.message() + " Also, " + also.message()))
                        .orElse(first))
                .or(() -> ports)
                .map(problem -> StepResult.blocked(state, problem))
                .orElse(StepResult.none(state));
    }

    /** What to announce once this config has taken the host from someone. */
    static List<Notice> notices(WorkerState state, HostPlan plan, ConfigFile config) {
        Ownership ownership = plan.ownership();
        if (!ownership.isAdoption()) {
            return List.of();
        }
        String former = ownership.owner().isEmpty() ? "an unknown gateway" : Problem.quote(ownership.owner());
        Notice adopted = Notice.normal(
                "Adopted",
                ownership.kind() == Ownership.Kind.FOREIGN
                        ? "took over its config; the original is in edgegateway-original"
                        : "took it over from " + former);
        return Stream.concat(Stream.of(adopted), droppedServers(oldConfig(state), config).stream())
                .toList();
    }

    private static ConfigText oldConfig(WorkerState state) {
        return new ConfigText(state.observed().documents().getOrDefault(Action.Document.CONFIG, ""));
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
    private static Optional<Problem> droppedPorts(ConfigText old, HaproxyProcess running, ConfigFile config) {
        Set<Bind> planned = Set.copyOf(config.binds());
        List<Bind> dropped = Stream.concat(
                        old.binds().stream(),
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
    private static Optional<Notice> droppedServers(ConfigText old, ConfigFile config) {
        Set<String> kept = new ConfigText(config.text())
                .servers().stream().map(ServerLine::address).collect(toSet());
        List<String> dropped = old.servers().stream()
                .filter(server -> !kept.contains(server.address()))
                .map(server -> Problem.quote(server.toString()))
                .distinct()
                .toList();
        return dropped.isEmpty()
                ? Optional.empty()
                : Optional.of(Notice.warning(
                        "ServersDropped",
                        "The new config sends no traffic to these servers of the old one: " + Problem.some(dropped)
                                + ". To keep a site of your own, add it to spec.routes."));
    }
}
