package dev.edgegateway.cli.common;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option {@code --namespace}, where it means the namespace of the operator and of its Secrets and ConfigMaps. */
public final class OperatorNamespaceOption {
    @Option(
            names = {"-n", "--namespace"},
            paramLabel = "NS",
            description = "The operator's namespace. Default: it is looked for.")
    public @Nullable String name;
}
