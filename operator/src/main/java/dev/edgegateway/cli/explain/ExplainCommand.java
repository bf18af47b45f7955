package dev.edgegateway.cli.explain;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.cli.common.ContextOption;
import dev.edgegateway.cli.common.GatewayOption;
import dev.edgegateway.cli.common.ManifestFiles;
import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.cluster.client.Kubeconfig;
import dev.edgegateway.manifest.ClusterReader;
import dev.edgegateway.manifest.Forbidden;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.manifest.LiveCluster;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import java.io.File;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

@Command(
        name = "explain",
        description = "Says whether a name is admitted or a Service is served, for whom, and why.",
        sortOptions = false,
        footer = {
            "%nIt asks the cluster of KUBECONFIG, unless -f is given.",
            "%nExamples:",
            "  edgegateway explain shop.example.com",
            "  edgegateway explain https://shop.example.com/cart --probe",
            "  edgegateway explain nas.example.com --client 203.0.113.7",
            "  edgegateway explain shop.example.com -f manifests/",
            "  edgegateway explain service/games/minecraft",
            "%nExit codes: 0 admitted by a gateway, 3 admitted by none, 4 the probe found a fault, 1 bad input, 2 bad usage."
        })
public final class ExplainCommand implements Callable<Integer> {
    static final int NOT_ADMITTED = 3;
    static final int PROBE_FAILED = 4;

    /** Each gateway is planned in full. */
    private static final int MAX_WORK = 10 * Planner.MAX_NAMES;

    private static final Duration PROBE_PATIENCE = Duration.ofSeconds(10);

    @Parameters(
            paramLabel = "NAME",
            arity = "0..1",
            description = "A host name or a URL. For a Service, service/NAMESPACE/NAME or a port such as 19132/udp.")
    @Nullable
    String name;

    @Option(
            names = {"-f", "--filename"},
            arity = "1..*",
            paramLabel = "PATH",
            description = ManifestFiles.HELP)
    List<String> paths = new ArrayList<>();

    @Mixin
    GatewayOption gatewayOption = new GatewayOption();

    @Option(names = "--client", paramLabel = "ADDRESS", description = "Answer for the client with this IP address.")
    @Nullable
    String client;

    @Option(
            names = "--probe",
            description = "Also follow the name from here: DNS, the edge, the certificate, the answer.")
    boolean probe;

    @Option(
            names = "--via",
            paramLabel = "ADDRESS",
            description = "Probe this IP address, and ask no DNS for the name.")
    @Nullable
    String via;

    @Option(
            names = "--cacert",
            paramLabel = "FILE",
            description = "The probe trusts these authorities, not the system's.")
    @Nullable
    String authorities;

    @Option(
            names = {"-n", "--namespace"},
            paramLabel = "NS",
            description = "Where to look if the account may not read all namespaces. Default: its own.")
    @Nullable
    String namespace;

    @Mixin
    ContextOption context = new ContextOption();

    /** What a probe should find, for each gateway that admits the name. */
    private final List<ExpectedEdge> admittedBy = new ArrayList<>();

    private @Nullable IpAddress clientAddress;

    private final Terminal terminal;

    public ExplainCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws BadInput {
        String argument = name == null ? takeNameFromPaths() : name;
        if (ServiceExplanation.isAskedBy(argument)) {
            return explainService(argument);
        }
        AskedUrl asked = AskedUrl.parse(argument);
        if (!probe && (via != null || authorities != null)) {
            throw new ParameterException(new CommandLine(this), "--via and --cacert are options of --probe");
        }
        IpAddress address =
                via == null ? null : IpAddress.parse(via).orElseThrow(() -> new BadInput("--via takes an IP address"));
        clientAddress = client == null
                ? null
                : IpAddress.parse(client).orElseThrow(() -> new BadInput("--client takes an IP address"));
        Network network = probe ? network() : null;
        boolean admitted = paths.isEmpty()
                ? explainLive(asked.name())
                : explain(asked.name(), ManifestFiles.read(terminal, paths), false);
        if (network == null || admittedBy.isEmpty()) {
            return admitted ? ExitCode.OK : NOT_ADMITTED;
        }
        // DNS can point to only one of several gateways, so the one that gets furthest is the one that matters.
        List<Finding> findings = admittedBy.stream()
                .map(expected -> Probe.follow(network, asked.name(), asked.path(), asked.narrow(expected), address))
                .max(Comparator.comparing(
                                (List<Finding> steps) -> steps.stream().noneMatch(Finding::wrong))
                        .thenComparingInt(List::size))
                .orElseThrow();
        terminal.print("From here:");
        terminal.print(findings.stream().map(finding -> "  " + finding.line()).toList());
        return findings.stream().anyMatch(Finding::wrong) ? PROBE_FAILED : ExitCode.OK;
    }

    private int explainService(String argument) throws BadInput {
        if (probe || client != null) {
            throw new ParameterException(
                    new CommandLine(this),
                    probe
                            ? "--probe follows a host name, and no Service"
                            : "--client is for a host name, and no Service");
        }
        String within = ServiceExplanation.namespaceIn(argument).orElse(namespace);
        Inventory inventory = paths.isEmpty()
                ? Kubeconfig.use(
                        context.name,
                        "Set KUBECONFIG, or give files with -f.",
                        api -> LiveCluster.readServices(
                                new ClusterReader(api),
                                Kubeconfig.checkedNamespace(within == null ? Kubeconfig.ownNamespace(api) : within)))
                : ManifestFiles.read(terminal, paths);
        boolean unseen = paths.isEmpty() && inventory.gateways().isEmpty();
        ServiceExplanation explanation =
                new ServiceExplanation(argument, within, inventory, unseen ? List.of() : gatewayOption.all(inventory));
        terminal.print(explanation.lines());
        return explanation.isServed() ? ExitCode.OK : NOT_ADMITTED;
    }

    /** In {@code explain -f PATH NAME}, -f has taken the name too. */
    private String takeNameFromPaths() {
        if (paths.size() < 2) {
            throw new ParameterException(new CommandLine(this), "Missing required parameter: 'NAME'");
        }
        int at = IntStream.range(1, paths.size())
                .filter(i -> !paths.get(i).equals(Terminal.STDIN) && !new File(paths.get(i)).exists())
                .max()
                .orElse(paths.size() - 1);
        if (paths.get(at).equals(Terminal.STDIN) || new File(paths.get(at)).isFile()) {
            throw new ParameterException(new CommandLine(this), "Missing required parameter: 'NAME'");
        }
        return paths.remove(at);
    }

    private Network network() throws BadInput {
        try {
            return new SocketNetwork(
                    authorities == null ? null : terminal.read(authorities).text(), PROBE_PATIENCE);
        } catch (GeneralSecurityException | IOException e) {
            throw new BadInput(
                    authorities == null
                            ? "cannot read the system's certificate authorities"
                            : authorities + ": holds no certificate in PEM form");
        }
    }

    private boolean explainLive(DomainPattern asked) throws BadInput {
        return Kubeconfig.use(context.name, "Set KUBECONFIG, or give files with -f.", api -> {
            ClusterReader cluster = new ClusterReader(api);
            try {
                return explain(asked, LiveCluster.read(cluster), true);
            } catch (Forbidden refusal) {
                return explainWithin(
                        asked,
                        cluster,
                        Kubeconfig.checkedNamespace(namespace == null ? Kubeconfig.ownNamespace(api) : namespace),
                        refusal);
            }
        });
    }

    private boolean explainWithin(DomainPattern asked, ClusterReader cluster, String within, Forbidden refusal)
            throws BadInput {
        Inventory inventory = LiveCluster.readWithin(cluster, within);
        if (!inventory.gateways().isEmpty()) {
            boolean admitted = explain(asked, inventory, false);
            terminal.print("  Note: this account may not read all namespaces, so only the objects in " + within
                    + " count here.");
            return admitted;
        }
        if (client != null) {
            throw new BadInput(refusal.getMessage() + ", so it cannot answer for one client. Leave out --client.");
        }
        List<JsonNode> events = List.of();
        try {
            events = cluster.items("v1", "events", within, "source=edgegateway");
        } catch (Forbidden e) {
            if (inventory.hasNothingNamespaced() && !probe) {
                throw new BadInput(
                        refusal.getMessage() + ", and finds nothing in namespace " + within + ". Name yours with -n.");
            }
        }
        NamespaceExplanation explanation = new NamespaceExplanation(asked, within, inventory, events);
        terminal.print(explanation.lines());
        admittedBy.add(ExpectedEdge.UNKNOWN);
        return explanation.isAdmitted();
    }

    private boolean explain(DomainPattern asked, Inventory inventory, boolean wholeCluster) throws BadInput {
        boolean live = paths.isEmpty();
        Function<ObjectRef, String> describe = object -> live
                ? object.toString()
                : object + " (" + inventory.source(object).place() + ")";
        Snapshot snapshot = inventory.snapshot(Map.of());
        boolean admitted = false;
        boolean sawServices = !snapshot.couldNotRead(Kinds.SERVICE);
        List<EdgeGateway> gateways = gatewayOption.all(inventory);
        for (EdgeGateway gateway : gateways) {
            if (!live) {
                ManifestFiles.warnOfAssumptions(terminal, inventory, gateway);
            }
            Planning planning = Planner.plan(gateway.getMetadata().getName(), gateway.getSpec(), snapshot);
            if (!live && gateways.size() > 1 && gateways.size() * work(planning, snapshot) > MAX_WORK) {
                throw new BadInput(
                        "the " + gateways.size() + " EdgeGateways times the names and objects that each reads"
                                + " pass the limit of " + MAX_WORK + ". Choose one with --gateway.");
            }
            NameExplanation explanation =
                    new NameExplanation(asked, clientAddress, gateway, planning, live && sawServices, describe);
            terminal.print(explanation.lines());
            if (!sawServices && !gateway.getSpec().gatewayApi().gateways().isEmpty()) {
                terminal.print(
                        "  Note: this account may not list all Services, so the name may go to another controller.");
            }
            admitted |= explanation.isAdmitted();
            if (probe && explanation.isAdmitted()) {
                admittedBy.add(explanation.expectation(wholeCluster));
            }
        }
        return admitted;
    }

    private static long work(Planning planning, Snapshot snapshot) {
        return snapshot.all(Kinds.NODE).size()
                + snapshot.namespaces().size()
                + planning.verdicts().stream()
                        .mapToLong(verdict -> 1 + verdict.claim().entries().size())
                        .sum();
    }
}
