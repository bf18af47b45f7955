package dev.edgegateway.cli.common;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option {@code --gateway}, which chooses among the gateways of the files or the cluster. */
public final class GatewayOption {
    @Option(
            names = {"-g", "--gateway"},
            paramLabel = "NAME",
            description = "Use this EdgeGateway only.")
    public @Nullable String name;

    /** Gives the gateway that the option names, or else every gateway. The list is never empty. */
    public List<EdgeGateway> all(Inventory inventory) throws BadInput {
        List<EdgeGateway> all = inventory.gateways();
        if (all.isEmpty()) {
            throw new BadInput("found no EdgeGateway");
        }
        List<EdgeGateway> chosen = all.stream()
                .filter(gateway ->
                        name == null || gateway.getMetadata().getName().equals(name))
                .toList();
        if (chosen.isEmpty()) {
            throw new BadInput("found no EdgeGateway " + name + ", only " + names(all));
        }
        return chosen;
    }

    public EdgeGateway one(Inventory inventory) throws BadInput {
        List<EdgeGateway> gateways = all(inventory);
        if (gateways.size() > 1) {
            throw new BadInput("found the EdgeGateways " + names(gateways) + ". Choose with --gateway.");
        }
        return gateways.get(0);
    }

    private static String names(List<EdgeGateway> gateways) {
        return Problem.some(gateways.stream()
                .map(gateway -> gateway.getMetadata().getName())
                .toList());
    }
}
