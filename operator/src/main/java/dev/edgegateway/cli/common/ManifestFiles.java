package dev.edgegateway.cli.common;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.manifest.Element;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.manifest.Manifests;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the files and folders that {@code -f} names. */
public final class ManifestFiles {
    public static final String HELP = "Manifests: a YAML or JSON file, a folder with its subfolders, or - for stdin.";

    private static final Pattern EXTENSION = Pattern.compile("(?i).*\\.(ya?ml|json)");

    /**
     * A folder also holds files such as tsconfig.json, which need not even be well-formed. One of these two fields marks a
     * manifest, so that a manifest with a mistake in the other is still reported.
     */
    private static final Pattern KUBERNETES_OBJECT =
            Pattern.compile("apiVersion\\W{1,80}+[-\\w./]{0,253}v\\d|kind[\"']?\\h*+:[\\s\\h\"']*+[A-Z]");

    private ManifestFiles() {}

    public static Inventory read(Terminal terminal, List<String> paths) throws BadInput {
        return read(terminal, paths, secret -> {});
    }

    public static Inventory read(Terminal terminal, List<String> paths, Consumer<Element> secrets) throws BadInput {
        Manifests manifests = new Manifests(terminal::warn, secrets);
        for (String path : paths) {
            boolean folder = !path.equals(Terminal.STDIN) && Files.isDirectory(Path.of(path));
            for (String name : folder ? below(Path.of(path)) : List.of(path)) {
                TextFile file = terminal.read(name);
                if (!folder
                        || KUBERNETES_OBJECT
                                .matcher(file.content().replace("\0", ""))
                                .find()) {
                    manifests.read(file.name(), file.text());
                }
            }
        }
        return manifests.inventory();
    }

    /** Hidden files and folders, such as .git, are passed over, and so are links to folders, which could form a circle. */
    private static List<String> below(Path folder) throws BadInput {
        List<String> files = new ArrayList<>();
        try (Stream<Path> children = Files.list(folder)) {
            for (Path child : children.sorted().toList()) {
                String name = String.valueOf(child.getFileName());
                if (name.startsWith(".")) {
                    continue;
                }
                if (Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)) {
                    files.addAll(below(child));
                } else if (EXTENSION.matcher(name).matches() && !Files.isDirectory(child)) {
                    files.add(child.toString());
                }
            }
        } catch (IOException e) {
            throw new BadInput(folder + ": cannot be read: " + Terminal.causeOf(e));
        }
        return files;
    }

    public static void warnOfAssumptions(Terminal terminal, Inventory inventory, EdgeGateway gateway) {
        List<String> assumed = inventory.assumedNamespaces();
        if (!gateway.getSpec().tenants().isEmpty() && !assumed.isEmpty()) {
            terminal.warn("the files have no Namespace " + Problem.some(assumed)
                    + ", so spec.tenants sees no label there but kubernetes.io/metadata.name");
        }
    }
}
