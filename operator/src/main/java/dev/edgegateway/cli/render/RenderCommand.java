package dev.edgegateway.cli.render;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.api.v1alpha1.TemplateSpec;
import dev.edgegateway.cli.common.FilesOption;
import dev.edgegateway.cli.common.GatewayOption;
import dev.edgegateway.cli.common.ManifestFiles;
import dev.edgegateway.cli.common.OperatorNamespaceOption;
import dev.edgegateway.cli.common.Preview;
import dev.edgegateway.cli.common.RefusalReport;
import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.NodePools;
import dev.edgegateway.model.Part;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.render.ConfigRenderer;
import dev.edgegateway.render.DeniedMap;
import dev.edgegateway.render.NameFiles;
import dev.edgegateway.render.ServerPools;
import dev.edgegateway.view.ObjectRef;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

@Command(
        name = "render",
        description = "Checks manifests, and prints or writes the files that the operator would put on a host.",
        sortOptions = false,
        footer = {
            "%nExamples:",
            "  edgegateway render -f manifests/ -o out/",
            "  kubectl get nodes,ingress,alloweddomains -A -o yaml |",
            "    edgegateway render -f - gateway.yaml --only domains.map",
            "%nExit codes: 0 rendered, 1 bad input, 2 bad usage."
        })
public final class RenderCommand implements Callable<Integer> {
    private static final List<String> FILES = Stream.of(Part.CONFIG, Part.NAMES, Part.DENIALS, Part.UDP)
            .flatMap(part -> part.files().stream())
            .toList();

    @Mixin
    FilesOption filesOption = new FilesOption();

    @Option(
            names = {"-o", "--output-dir"},
            paramLabel = "DIR",
            description = "Write the files into this folder.")
    @Nullable
    String folder;

    @Option(
            names = "--only",
            paramLabel = "FILE",
            description =
                    "Print one file, byte for byte: haproxy.cfg, domains.map, allow_domains.txt, denied.map or udp.forwards.")
    @Nullable
    String only;

    @Mixin
    GatewayOption gatewayOption = new GatewayOption();

    @Option(names = "--host", paramLabel = "NAME", description = "Which of its hosts. Default: the first.")
    @Nullable
    String hostName;

    @Option(names = "--template", paramLabel = "FILE", description = "Stands in for the ConfigMap of spec.template.")
    @Nullable
    String template;

    @Mixin
    OperatorNamespaceOption namespace = new OperatorNamespaceOption();

    @Option(names = "--no-ipv6", description = "The host has no IPv6.")
    boolean noIpv6;

    @Option(names = "--no-chroot", description = "The host lacks the user haproxy or /var/lib/haproxy.")
    boolean noChroot;

    @Option(names = "--strict", description = "Fail also for a name that tenants or routes do not permit.")
    boolean strict;

    private final Terminal terminal;

    public RenderCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws BadInput {
        if (only != null && (folder != null || !FILES.contains(only))) {
            throw new ParameterException(
                    new CommandLine(this), "--only takes one of " + String.join(", ", FILES) + ", and no -o");
        }
        Inventory inventory = ManifestFiles.read(terminal, filesOption.paths);
        RefusalReport refusals = new RefusalReport(terminal, inventory, strict);
        EdgeGateway gateway = gatewayOption.one(inventory);
        String place = inventory.source(ObjectRef.of(gateway)).place();
        ManifestFiles.warnOfAssumptions(terminal, inventory, gateway);
        if (Release.ALLOW_LIST.equals(only) && template == null) {
            // The list needs no template and no Nodes, so it is printed without rendering the config.
            Planning names =
                    Planner.plan(gateway.getMetadata().getName(), gateway.getSpec(), inventory.snapshot(Map.of()));
            terminal.out().print(NameFiles.allowList(names.plan().names()));
            refusals.check(names, place);
            return ExitCode.OK;
        }
        Planning planning = Planner.plan(
                gateway.getMetadata().getName(),
                gateway.getSpec(),
                inventory.snapshot(configMaps(gateway.getSpec().template(), inventory, place)));

        EdgeConfig config = Preview.valueOf(planning.plan().config(), place);
        HostTarget target = target(gateway, planning, place);
        HostFacts facts = Preview.facts(target, !noIpv6, !noChroot);
        ConfigFile file = Preview.valueOf(
                Preview.services(config, planning, List.of(), target, facts).file(), place);
        output(Preview.release(config, file, planning.plan().names()));
        ServerPools.unused(config, file).ifPresent(notice -> terminal.warn(notice.message()));

        planning.notices().forEach(notice -> terminal.warn(notice.message()));
        ConfigRenderer.caveat(file).ifPresent(notice -> terminal.warn(notice.message()));
        config.emptyPool()
                .ifPresent(pool -> terminal.warn("no Node in the files is a "
                        + (pool == NodePools.Kind.WORKERS ? "worker" : "control plane")
                        + ", so that pool is empty. Add the output of kubectl get nodes -o yaml."));
        planning.services().stream()
                .filter(verdict ->
                        verdict.view().assumed() && verdict.result().failure().isEmpty())
                .forEach(verdict -> terminal.warn(
                        verdict.view().ref() + " has no NodePorts yet, so made-up ones stand in for them"));
        refusals.check(planning, place);
        return ExitCode.OK;
    }

    private Map<String, Map<String, String>> configMaps(TemplateSpec spec, Inventory inventory, String place)
            throws BadInput {
        String name = spec.configMapName();
        if (name == null) {
            if (template != null) {
                throw new BadInput(place + ": --template is given, but the gateway has no spec.template.configMapName");
            }
            return Map.of();
        }
        if (template != null) {
            return Map.of(name, Map.of(spec.key(), terminal.read(template).text()));
        }
        Map<String, Map<String, String>> found = Preview.template(spec, inventory, namespace.name);
        if (found.isEmpty()) {
            throw new BadInput(place + ": the files have no ConfigMap " + name
                    + (namespace.name == null ? "" : " in namespace " + namespace.name)
                    + ", which spec.template names. Add it, or give the template with --template.");
        }
        return found;
    }

    private HostTarget target(EdgeGateway gateway, Planning planning, String place) throws BadInput {
        Map<String, HostTarget> targets = new HashMap<>();
        List<String> names =
                gateway.getSpec().hosts().stream().map(HostSpec::name).toList();
        for (Map.Entry<String, Result<HostTarget>> host : planning.hosts().entrySet()) {
            targets.put(host.getKey(), Preview.valueOf(host.getValue(), place));
        }
        HostTarget target = targets.get(Objects.requireNonNullElse(hostName, names.get(0)));
        if (target == null) {
            throw new BadInput(place + ": the gateway has no host " + hostName + ", only " + Problem.some(names));
        }
        return target;
    }

    private void output(Release release) throws BadInput {
        if (only != null) {
            terminal.out()
                    .print(only.equals(Release.ALLOW_LIST) ? NameFiles.allowList(release.names()) : release.text(only));
        } else if (folder != null) {
            write(release, Path.of(folder));
        } else {
            namesIn(release).stream()
                    .filter(name ->
                            !name.equals(Release.DENIED) || !release.text(name).isEmpty())
                    .forEach(name -> terminal.out()
                            .print("# ==> " + name + " <==\n"
                                    + release.file(name).text()));
        }
        terminal.out().flush();
    }

    private static List<String> namesIn(Release release) {
        Map<String, Release.File> files = release.files();
        return FILES.stream().filter(files::containsKey).toList();
    }

    private static void write(Release release, Path folder) throws BadInput {
        try {
            Files.createDirectories(folder);
            for (String name : namesIn(release)) {
                // Each file goes where the config looks for it, so that haproxy -c can check the folder.
                Path file = folder.resolve(name.equals(Release.DENIED) ? DeniedMap.PATH : name);
                Files.createDirectories(file.toAbsolutePath().getParent());
                Files.writeString(file, release.text(name));
            }
        } catch (IOException e) {
            throw new BadInput(folder + ": cannot be written: " + Terminal.causeOf(e));
        }
    }
}
