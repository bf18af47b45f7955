package dev.edgegateway.cli.diff;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.cli.common.ContextOption;
import dev.edgegateway.cli.common.FilesOption;
import dev.edgegateway.cli.common.GatewayOption;
import dev.edgegateway.cli.common.ManifestFiles;
import dev.edgegateway.cli.common.OperatorNamespaceOption;
import dev.edgegateway.cli.common.Preview;
import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.cluster.client.Kubeconfig;
import dev.edgegateway.manifest.ClusterReader;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.manifest.LiveCluster;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.view.ObjectRef;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

@Command(
        name = "diff",
        description = "Says what applying manifests would change at the edge, and whether that takes a reload.",
        sortOptions = false,
        footer = {
            "%nIt reads the cluster of KUBECONFIG, and changes nothing.",
            "%nExamples:",
            "  edgegateway diff -f gateway.yaml",
            "  kubectl kustomize apps/ | edgegateway diff -f -",
            "%nExit codes: 0 nothing would change, 3 something would, 1 bad input, 2 bad usage."
        })
public final class DiffCommand implements Callable<Integer> {
    static final int DIFFERS = 3;

    @Mixin
    FilesOption filesOption = new FilesOption();

    @Mixin
    GatewayOption gatewayOption = new GatewayOption();

    @Mixin
    OperatorNamespaceOption namespace = new OperatorNamespaceOption();

    @Mixin
    ContextOption context = new ContextOption();

    private final Terminal terminal;

    public DiffCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws BadInput {
        Inventory files = ManifestFiles.read(terminal, filesOption.paths);
        Inventory live = Kubeconfig.use(
                context.name,
                "Set KUBECONFIG.",
                client -> LiveCluster.readWhole(new ClusterReader(client), files, namespace.name));
        return compare(live, files);
    }

    int compare(Inventory live, Inventory files) throws BadInput {
        Inventory applied = live.overlaidWith(files);
        boolean differs = false;
        for (EdgeGateway gateway : gatewayOption.all(applied)) {
            ObjectRef ref = ObjectRef.of(gateway);
            Difference.Side before = live.has(ref) ? side((EdgeGateway) live.object(ref), live) : null;
            Difference.Side after = side(gateway, applied);
            warnOfRefusals(after.planning(), files);
            Difference difference = new Difference(before, after);
            difference.warnings().forEach(terminal::warn);
            terminal.print(difference.lines());
            differs |= !difference.isEmpty();
        }
        return differs ? DIFFERS : ExitCode.OK;
    }

    private Difference.Side side(EdgeGateway gateway, Inventory inventory) throws BadInput {
        EdgeGatewaySpec spec = gateway.getSpec();
        return new Difference.Side(
                gateway,
                Planner.plan(
                        gateway.getMetadata().getName(),
                        spec,
                        inventory.snapshot(Preview.template(spec.template(), inventory, namespace.name))));
    }

    /** A refused name shows as no change, so a warning gives the reason. */
    private void warnOfRefusals(Planning planning, Inventory files) {
        planning.faults().forEach(fault -> terminal.warn(fault.message()));
        planning.services().stream()
                .filter(verdict -> files.has(verdict.view().ref()))
                .forEach(verdict -> verdict.result()
                        .failure()
                        .ifPresent(problem -> terminal.warn(verdict.view().ref() + ": " + problem.message())));
        for (Verdict verdict : planning.verdicts()) {
            ObjectRef object = verdict.claim().object();
            if (files.has(object)) {
                verdict.problems()
                        .forEach(problem ->
                                terminal.warn(files.source(object).place() + ": " + object + ": " + problem.message()));
            }
        }
    }
}
