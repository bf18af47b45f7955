package dev.edgegateway.cli.common;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The option {@code -f} of the commands that cannot do without manifests. */
public final class FilesOption {
    @Option(
            names = {"-f", "--filename"},
            required = true,
            arity = "1..*",
            paramLabel = "PATH",
            description = ManifestFiles.HELP)
    public List<String> paths = new ArrayList<>();
}
