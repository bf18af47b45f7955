package dev.edgegateway.cli.common;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option {@code --context} of the commands that read a cluster. */
public final class ContextOption {
    @Option(names = "--context", paramLabel = "CONTEXT", description = "The kubeconfig's context to use.")
    public @Nullable String name;
}
