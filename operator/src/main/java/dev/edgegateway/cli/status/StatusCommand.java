package dev.edgegateway.cli.status;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.cli.common.ContextOption;
import dev.edgegateway.cli.common.GatewayOption;
import dev.edgegateway.cli.common.OperatorNamespaceOption;
import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.cluster.client.Kubeconfig;
import dev.edgegateway.manifest.ClusterReader;
import dev.edgegateway.manifest.Forbidden;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.manifest.LiveCluster;
import dev.edgegateway.model.BadInput;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

@Command(
        name = "status",
        description =
                "Shows the gateways, their hosts and servers, what they refuse, and whether an operator is at work.",
        sortOptions = false,
        footer = {
            "%nIt reads the cluster of KUBECONFIG.",
            "%nExamples:",
            "  edgegateway status",
            "  edgegateway status -o json | jq '.gateways[].hosts[].servers[] | select(.state != \"up\")'",
            "%nExit codes: 0 shown, 1 the cluster cannot be read, 2 bad usage."
        })
public final class StatusCommand implements Callable<Integer> {
    @Option(
            names = {"-o", "--output"},
            paramLabel = "wide|json",
            description = "Leave nothing out, as text or as JSON.")
    @Nullable
    String output;

    @Mixin
    GatewayOption gatewayOption = new GatewayOption();

    @Mixin
    OperatorNamespaceOption namespace = new OperatorNamespaceOption();

    @Mixin
    ContextOption context = new ContextOption();

    private final Terminal terminal;

    public StatusCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws BadInput, JsonProcessingException {
        if (output != null && !output.equals("wide") && !output.equals("json")) {
            throw new ParameterException(new CommandLine(this), "--output is wide or json, not " + output);
        }
        Overview overview =
                Kubeconfig.use(context.name, "Set KUBECONFIG.", client -> gather(new ClusterReader(client)));
        terminal.print(
                "json".equals(output)
                        ? new ObjectMapper()
                                .writerWithDefaultPrettyPrinter()
                                .with(JsonWriteFeature.ESCAPE_NON_ASCII)
                                .writeValueAsString(overview)
                                .lines()
                                .toList()
                        : StatusScreen.of(overview, output != null, Instant.now()));
        return ExitCode.OK;
    }

    private Overview gather(ClusterReader cluster) throws BadInput {
        Inventory inventory;
        try {
            inventory = LiveCluster.read(cluster);
        } catch (Forbidden e) {
            throw new BadInput(e.getMessage() + ". For a name of your own, run: edgegateway explain NAME");
        }
        OperatorPresence presence = OperatorPresence.read(cluster, namespace.name, Instant::now);
        OverviewBuilder builder = new OverviewBuilder(
                inventory, presence.heartbeat(), OverviewBuilder.nodeNames(cluster, presence.heartbeat()));
        List<EdgeGateway> gateways = gatewayOption.name == null ? inventory.gateways() : gatewayOption.all(inventory);
        return new Overview(
                presence.operator(), gateways.stream().map(builder::of).toList());
    }
}
