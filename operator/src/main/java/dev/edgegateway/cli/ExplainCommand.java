package dev.edgegateway.cli;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.manifest.BadInput;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.manifest.LiveCluster;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "explain",
        description = "Says whether a name is admitted, and by which object, or why not.",
        footer = {
            "%nIt asks the cluster of KUBECONFIG, unless -f is given.",
            "%nExamples:",
            "  edgegateway explain shop.example.com",
            "  edgegateway explain shop.example.com -f manifests/",
            "%nExit codes: 0 admitted by a gateway, 3 admitted by none, 1 bad input, 2 bad usage."
        })
final class ExplainCommand implements Callable<Integer> {
    static final int NOT_ADMITTED = 3;

    /** Each gateway is planned in full. */
    private static final int MAX_WORK = 10 * Planner.MAX_NAMES;

    @Parameters(paramLabel = "NAME", description = "A host name, or a URL.")
    String name = "";

    @Option(
            names = {"-f", "--filename"},
            paramLabel = "PATH",
            description = ManifestFiles.HELP + " Can be repeated.")
    List<String> paths = new ArrayList<>();

    @Option(
            names = {"-g", "--gateway"},
            paramLabel = "NAME",
            description = "Ask this EdgeGateway only.")
    @Nullable
    String gatewayName;

    @Option(names = "--context", paramLabel = "CONTEXT", description = "The kubeconfig's context to use.")
    @Nullable
    String context;

    private final Terminal terminal;

    ExplainCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws BadInput {
        DomainPattern asked = hostOf(name);
        boolean live = paths.isEmpty();
        Inventory inventory = live ? readCluster() : ManifestFiles.read(terminal, paths);
        Function<ObjectRef, String> describe = object -> live
                ? object.toString()
                : object + " (" + inventory.source(object).place() + ")";
        Snapshot snapshot = inventory.snapshot(Map.of());
        boolean admitted = false;
        List<EdgeGateway> gateways = ManifestFiles.gateways(inventory, gatewayName);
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
            Explanation explanation = new Explanation(asked, gateway, planning, describe);
            explanation.lines().forEach(line -> terminal.out().print(Terminal.printable(line) + "\n"));
            admitted |= explanation.isAdmitted();
        }
        return admitted ? Main.OK : NOT_ADMITTED;
    }

    private static long work(Planning planning, Snapshot snapshot) {
        return snapshot.nodes().size()
                + snapshot.namespaces().size()
                + planning.verdicts().stream()
                        .mapToLong(verdict -> 1 + verdict.claim().entries().size())
                        .sum();
    }

    /** People paste what their browser shows. */
    private static DomainPattern hostOf(String argument) throws BadInput {
        String host = argument.strip().replaceFirst("^\\w+://", "").replaceFirst("(:\\d+)?([/?#].*)?$", "");
        Result<DomainPattern> parsed = DomainPattern.parse(host);
        if (parsed instanceof Result.Failed<DomainPattern> failed) {
            throw new BadInput(failed.problem().message());
        }
        return parsed.toOptional()
                .filter(DomainPattern::isExact)
                .orElseThrow(() -> new BadInput(
                        Problem.quote(host) + " is a wildcard. Give one name, as a client would send it."));
    }

    private Inventory readCluster() throws BadInput {
        try (KubernetesClient client = Kubeconfig.connect(context, "Set KUBECONFIG, or give files with -f.")) {
            return LiveCluster.read(client);
        } catch (RuntimeException e) {
            throw Kubeconfig.unusable(e);
        }
    }
}
