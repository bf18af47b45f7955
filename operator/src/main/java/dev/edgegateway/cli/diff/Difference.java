package dev.edgegateway.cli.diff;

import static java.util.Objects.requireNonNull;

import com.github.difflib.DiffUtils;
import com.github.difflib.UnifiedDiffUtils;
import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.cli.common.Preview;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.NodePools;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.render.NameFiles;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one gateway's hosts would get if its plan became another, in words and as a unified diff. */
final class Difference {
    private static final int CONTEXT_LINES = 3;

    /** A gateway, and its plan. */
    record Side(EdgeGateway gateway, Planning planning) {
        Names names() {
            return planning.plan().names();
        }

        Result<EdgeConfig> config() {
            return planning.plan().config();
        }
    }

    private final @Nullable Side before;
    private final Side after;
    private final String name;
    private final boolean changesLists;
    private final List<String> lines = new ArrayList<>();
    private final Set<String> serviceLines = new HashSet<>();
    private final List<String> warnings = new ArrayList<>();

    /** @param before null for a new gateway */
    Difference(@Nullable Side before, Side after) throws BadInput {
        this.before = before;
        this.after = after;
        name = after.gateway().getMetadata().getName();
        addNames();
        addDenials();
        changesLists = !lines.isEmpty();
        for (HostSpec host : after.gateway().getSpec().hosts()) {
            addHost(host);
        }
        Stream.ofNullable(before)
                .flatMap(side -> side.planning().hosts().keySet().stream())
                .filter(host -> !after.planning().hosts().containsKey(host))
                .forEach(host -> lines.add("Host " + host + " leaves the gateway. Its HAProxy is left as it is."));
    }

    boolean isEmpty() {
        return lines.isEmpty();
    }

    List<String> lines() {
        return Stream.concat(
                        Stream.of("EdgeGateway " + name
                                + (before == null ? " is new." : isEmpty() ? ": nothing changes." : ":")),
                        lines.stream())
                .toList();
    }

    List<String> warnings() {
        return warnings;
    }

    private Names namesBefore() {
        return before == null ? Names.NONE : before.names();
    }

    private void addNames() {
        lines.addAll(NameChanges.between(
                before == null ? NameChanges.Rules.NONE : NameChanges.Rules.of(before), NameChanges.Rules.of(after)));
        if (before != null
                && !Objects.equals(
                        before.names().lan().listed(), after.names().lan().listed())) {
            lines.add("The LAN becomes "
                    + (after.names().lan().listed() == null
                            ? "that of each host"
                            : Problem.some(after.names()
                                    .lan()
                                    .at(Lan.Surroundings.NONE)
                                    .ranges()))
                    + ".");
        }
    }

    private void addDenials() {
        Denials now = after.planning().plan().denials().toOptional().orElse(Denials.NONE);
        Denials was = Optional.ofNullable(before)
                .flatMap(side -> side.planning().plan().denials().toOptional())
                .orElse(Denials.NONE);
        if (!Set.copyOf(was.sources()).equals(Set.copyOf(now.sources()))) {
            lines.add("Clients: " + was.changesTo(now) + ".");
        }
        if (was.allPorts() != now.allPorts()) {
            lines.add("Denied clients are kept from " + (now.allPorts() ? "every port." : "the web ports alone."));
        }
    }

    /** Gives whether any Service changes. Hosts mostly agree, so each line is given once. */
    private boolean addServices(List<ExposedService> was, List<ExposedService> now) {
        Map<ServiceName, List<ServicePort>> had = portsByService(was);
        Map<ServiceName, List<ServicePort>> has = portsByService(now);
        Stream.concat(
                        was.stream().filter(service -> !now.contains(service)),
                        now.stream().filter(service -> !was.contains(service)))
                .map(service -> describe(service.name(), had.get(service.name()), has.get(service.name())))
                .filter(serviceLines::add)
                .forEach(lines::add);
        return !was.equals(now);
    }

    private static Map<ServiceName, List<ServicePort>> portsByService(List<ExposedService> services) {
        return services.stream()
                .collect(Collectors.groupingBy(
                        ExposedService::name,
                        Collectors.flatMapping(service -> service.ports().stream(), Collectors.toList())));
    }

    /** A list of ports is null where the Service is not served. */
    private static String describe(
            ServiceName service, @Nullable List<ServicePort> had, @Nullable List<ServicePort> has) {
        if (had == null || has == null) {
            return (had == null ? "+ " : "- ") + service + " (" + Problem.some(had == null ? requireNonNull(has) : had)
                    + ")";
        }
        List<ServicePort> gained =
                has.stream().filter(port -> !had.contains(port)).toList();
        List<ServicePort> lost =
                had.stream().filter(port -> !has.contains(port)).toList();
        return "~ " + service + (lost.isEmpty() ? " keeps its ports" : " loses " + Problem.some(lost))
                + (gained.isEmpty() ? "" : " and gains " + Problem.some(gained));
    }

    private void addHost(HostSpec host) throws BadInput {
        String place = "EdgeGateway " + name;
        HostTarget target =
                Preview.valueOf(requireNonNull(after.planning().hosts().get(host.name())), place);
        Optional<HostTarget> formerTarget = Optional.ofNullable(before)
                .map(side -> side.planning().hosts().get(host.name()))
                .flatMap(Result::toOptional);
        Optional<EdgeConfig> formerConfig =
                Optional.ofNullable(before).flatMap(side -> side.config().toOptional());
        HostFacts facts = formerTarget
                .flatMap(former -> formerConfig.map(config -> factsOf(host.name(), former, config)))
                .orElse(Preview.facts(target, true, true));
        Optional<ConfigFile> former =
                formerConfig.flatMap(config -> formerTarget.flatMap(known -> formerFile(config, known, facts)));
        List<ExposedService> held = former.map(ConfigFile::services).orElse(List.of());

        EdgeConfig planned = Preview.valueOf(after.config(), place);
        planned.emptyPool()
                .ifPresent(pool -> warnings.add(
                        place + ": no Node would be a " + (pool == NodePools.Kind.WORKERS ? "worker" : "control plane")
                                + ", so host " + host.name() + " would keep those that it has"));
        EdgeConfig config = planned.withPools(
                planned.pools().orKeep(formerConfig.map(EdgeConfig::pools).orElse(NodePools.EMPTY)));
        ConfigFile file = Preview.valueOf(
                Preview.services(
                                config,
                                after.planning(),
                                held,
                                target,
                                Preview.facts(target, facts.ipv6(), facts.jail() || !facts.root()))
                        .file(),
                place);
        boolean changesServices = addServices(held, file.services());

        String start = "Host " + host.name()
                + (host.suspend() || after.gateway().getSpec().suspend() ? ", once it is no longer suspended: " : ": ");
        if (formerTarget.filter(known -> !known.login().equals(target.login())).isPresent()) {
            lines.add(start + "the operator logs in as " + target.login() + " from now on.");
        }
        if (!former.map(ConfigFile::hash).equals(Optional.of(file.hash()))) {
            lines.add(start + "the config changes, which takes a reload.");
            List<String> old = former.map(Difference::linesOf).orElse(List.of());
            lines.addAll(UnifiedDiffUtils.generateUnifiedDiff(
                    "live/" + host.name() + "/haproxy.cfg",
                    "files/" + host.name() + "/haproxy.cfg",
                    old,
                    DiffUtils.diff(old, linesOf(file)),
                    CONTEXT_LINES));
        } else if (changesLists || changesServices) {
            boolean list = file.lists().contains(Release.ALLOW_LIST)
                    && !NameFiles.allowList(namesBefore()).equals(NameFiles.allowList(after.names()));
            lines.add(start + (list ? "the template reads allow_domains.txt, so this takes a reload." : "no reload."));
        }
    }

    private Optional<ConfigFile> formerFile(EdgeConfig config, HostTarget target, HostFacts facts) {
        return Preview.services(config, requireNonNull(before).planning(), List.of(), target, facts)
                .file()
                .toOptional();
    }

    /** The last line is the hash of the others. */
    private static List<String> linesOf(ConfigFile file) {
        return file.text()
                .lines()
                .filter(line -> !line.strip().equals("description " + file.hash()))
                .toList();
    }

    /** Status does not say whether a host has IPv6 and a chroot. The guess whose config has the hash in status is right. */
    private HostFacts factsOf(String host, HostTarget target, EdgeConfig config) {
        List<HostFacts> guesses = List.of(
                Preview.facts(target, true, true),
                Preview.facts(target, false, true),
                Preview.facts(target, true, false),
                Preview.facts(target, false, false));
        Optional<String> revision = Stream.ofNullable(before)
                .flatMap(side -> Stream.ofNullable(side.gateway().getStatus()))
                .flatMap(status -> status.hosts().stream())
                .filter(seen -> seen.name().equals(host))
                .flatMap(seen -> Stream.ofNullable(seen.revision()))
                .findFirst();
        Optional<HostFacts> right = revision.flatMap(running -> guesses.stream()
                .filter(guess -> formerFile(config, target, guess)
                        .filter(file -> running.startsWith(file.hash() + "-"))
                        .isPresent())
                .findFirst());
        if (right.isEmpty()) {
            warnings.add(
                    "EdgeGateway " + name + ": host " + host
                            + " does not run the config that this command renders from the cluster, so it may change in more ways than are shown. See: edgegateway status");
        }
        return right.orElse(guesses.get(0));
    }
}
