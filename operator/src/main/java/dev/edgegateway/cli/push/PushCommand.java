package dev.edgegateway.cli.push;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.cli.common.FilesOption;
import dev.edgegateway.cli.common.GatewayOption;
import dev.edgegateway.cli.common.ManifestFiles;
import dev.edgegateway.cli.common.OperatorNamespaceOption;
import dev.edgegateway.cli.common.Preview;
import dev.edgegateway.cli.common.RefusalReport;
import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.cli.push.PushPlan.HostPart;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.host.HostContents;
import dev.edgegateway.host.RemoteShell;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.manifest.Secrets;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.ssh.SshShell;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "push",
        description = "Brings the hosts to these manifests over SSH, with no cluster.",
        sortOptions = false,
        footer = {
            "%nThe files hold the gateway, which needs an ownerId, and the Secrets of its hosts.",
            "A host keeps the names and Services that it has, and its servers where the files name none.",
            "%nExample:",
            "  edgegateway push -f gateway.yaml secret.yaml",
            "%nExit codes: 0 every host has the files, 1 bad input or a host failed, 2 bad usage."
        })
public final class PushCommand implements Callable<Integer> {
    @Mixin
    FilesOption filesOption = new FilesOption();

    @Mixin
    GatewayOption gatewayOption = new GatewayOption();

    @Mixin
    OperatorNamespaceOption namespace = new OperatorNamespaceOption();

    @Option(names = "--replace-names", description = "Remove the names that the files do not admit.")
    boolean replaceNames;

    @Option(names = "--replace-services", description = "Close the ports of the Services that are not in the files.")
    boolean replaceServices;

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "How long to wait for the hosts. Default: 600.")
    int timeout = 600;

    private final Terminal terminal;
    private final RemoteShell shell =
            (target, credentials, command) -> new SshShell().start(target, credentials, command);
    private final List<String> faults = new ArrayList<>();

    public PushCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws BadInput, InterruptedException {
        if (timeout < 1) {
            throw new BadInput("--timeout must be 1 second or more");
        }
        Secrets secrets = new Secrets();
        Inventory inventory = ManifestFiles.read(terminal, filesOption.paths, secrets::add);
        EdgeGateway gateway = gatewayOption.one(inventory);
        Map<String, Assignment> assignments = assignments(gateway, inventory, secrets);
        PushRun push = new PushRun(terminal::print);
        push.run(gateway.getMetadata().getName(), assignments, shell, Duration.ofSeconds(timeout))
                .forEach((host, outcome) -> report(host, outcome, push.reached(host)));
        if (!faults.isEmpty()) {
            throw new BadInput(faults);
        }
        return ExitCode.OK;
    }

    /** Any mistake in the files comes out before a host is changed. A host that cannot be reached holds up no other. */
    private Map<String, Assignment> assignments(EdgeGateway gateway, Inventory inventory, Secrets secrets)
            throws BadInput {
        EdgeGatewaySpec spec = gateway.getSpec();
        String place = inventory.source(ObjectRef.of(gateway)).place();
        String owner = spec.ownerId();
        if (owner == null) {
            throw new BadInput(
                    place
                            + ": push needs spec.ownerId. For a host in use, take the owner from /etc/haproxy/edgegateway/state.json there, or from `edgegateway status`.");
        }
        Snapshot snapshot = inventory.snapshot(Preview.template(spec.template(), inventory, namespace.name));
        Planning planning = Planner.plan(gateway.getMetadata().getName(), spec, snapshot);
        // A host may know the NodePorts of a controller whose Service is not in the files.
        new RefusalReport(terminal, inventory, false).check(planning.withoutFaults(Reason.NO_INGRESS_SERVICE), place);
        planning.services().stream()
                .filter(verdict -> verdict.view().assumed())
                .forEach(verdict ->
                        terminal.warn(verdict.view().ref() + " has no NodePorts in the files, so it is not pushed"));
        Set<HostPart> kept = EnumSet.allOf(HostPart.class);
        kept.removeIf(what -> what == HostPart.NAMES ? replaceNames : replaceServices);
        PushPlan plan = new PushPlan(gateway, snapshot, kept, Instant.now().truncatedTo(ChronoUnit.SECONDS));
        Map<String, Assignment> assignments = new LinkedHashMap<>();
        for (HostSpec host : spec.hosts()) {
            if (spec.suspend() || host.suspend()) {
                terminal.warn("host " + host.name() + " is suspended, so it is left alone");
                continue;
            }
            HostTarget target = Preview.valueOf(requireNonNull(planning.hosts().get(host.name())), place);
            Assignment.Access access =
                    new Assignment.Access(target, secrets.credentials(target.secretName(), namespace.name));
            Result<HostContents> contents = HostContents.of(access, shell);
            contents.failure().ifPresent(problem -> faults.add(words(host.name(), problem)));
            if (contents instanceof Result.Ok<HostContents> found) {
                Assignment assignment = plan.forHost(owner, access, found.value());
                Preview.valueOf(assignment.goal().config(), place);
                plan.planning(found.value()).faults().forEach(fault -> terminal.warn(words(host.name(), fault)));
                assignments.put(host.name(), assignment);
            }
        }
        return assignments;
    }

    /** Having no worker is usual before the cluster exists, and keeps nothing else from going live. */
    private void report(String host, HostOutcome outcome, boolean reached) {
        Problem problem = outcome.problem();
        HostOutcome.Serving serving = outcome.serving();
        if (serving == null
                || serving.revision().isEmpty()
                || (problem != null && !(reached && problem.reason() == Reason.NO_WORKERS))) {
            faults.add(problem == null ? "host " + host + " serves nothing" : words(host, problem));
            return;
        }
        if (problem != null) {
            terminal.warn(words(host, problem));
        }
        serving.services()
                .forEach((service, served) -> served.refusals()
                        .forEach(refusal -> terminal.warn("host " + host + " does not serve " + service + ": "
                                + refusal.problem().message())));
        terminal.print("Host " + host + " serves release " + serving.revision() + ". Names: "
                + serving.names().size() + ". Services: "
                + serving.serviceCount() + ".");
    }

    private static String words(String host, Problem problem) {
        return "host " + host + ": " + problem.reason().text() + ": " + problem.message();
    }
}
