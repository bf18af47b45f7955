package dev.edgegateway.cli.init;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.cli.common.ContextOption;
import dev.edgegateway.cli.common.OperatorNamespaceOption;
import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.cli.hostsetup.HostScripts;
import dev.edgegateway.cluster.client.Kubeconfig;
import dev.edgegateway.manifest.ClusterReader;
import dev.edgegateway.model.BadInput;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "init",
        description =
                "Makes a Ready gateway of a Debian host that you can log in to, and a cluster that has the chart.",
        footer = {
            "%nIt says what it will do, and asks. It logs in with the ssh on your PATH, and uses the cluster of KUBECONFIG.",
            "A second run changes nothing, and a run that was cut off can be repeated.",
            "%nExamples:",
            "  edgegateway init root@pve.example.com",
            "  edgegateway init root@pve.example.com --service-ports 25565,20000-20100",
            "  edgegateway init root@pve.example.com --rotate-key",
            "%nExit codes: 0 Ready, or a dry run, 1 stopped or not Ready, 2 bad usage."
        })
public final class InitCommand implements Callable<Integer> {
    @Mixin
    RequestOptions wishes = new RequestOptions();

    @Mixin
    OperatorNamespaceOption namespace = new OperatorNamespaceOption();

    @Option(
            names = {"-y", "--yes"},
            description = "Go on without asking.")
    boolean yes;

    @Option(names = "--dry-run", description = "Say what would be done, and change nothing.")
    boolean dryRun;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "DIR",
            description = "Also write the manifests there, for Git. The Secret is among them.")
    @Nullable
    String output;

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "How long to wait for Ready. Default: 180.")
    int timeout = 180;

    @Mixin
    ContextOption context = new ContextOption();

    private final Terminal terminal;
    private final InputStream answers;

    public InitCommand(Terminal terminal, InputStream answers) {
        this.terminal = terminal;
        this.answers = answers;
    }

    @Override
    public Integer call() throws BadInput, InterruptedException {
        InitRequest request = wishes.request();
        if (timeout < 1) {
            throw new BadInput("--timeout must be 1 second or more");
        }
        Optional<GitFolder> files = output == null ? Optional.empty() : Optional.of(GitFolder.read(output));
        try (KubernetesClient client = Kubeconfig.connect(context.name, "Set KUBECONFIG.")) {
            InitApi api = new InitApi(client);
            ClusterSurvey cluster = api.survey(namespace.name);
            try (RootLogin root = RootLogin.open(request.login(), terminal)) {
                HostSurvey host = survey(root, cluster);
                InitChecks checks = new LiveInitChecks(new ClusterReader(client), cluster, root);
                InitPlan plan = InitPlanner.plan(request, host, cluster, checks, files, OperatorKey.generate());
                terminal.print("The host is " + host.name() + ", and the cluster is at " + api.server() + ".");
                show(plan);
                if (dryRun) {
                    terminal.print("This was a dry run, so nothing was changed.");
                    return ExitCode.OK;
                }
                if (!yes && !plan.changesNothing()) {
                    ask();
                }
                Path folder = Path.of(files.map(GitFolder::path).orElse(""));
                new InitSteps(terminal, root, api, cluster.namespace(), folder, Duration.ofSeconds(timeout))
                        .take(plan.steps());
                return ExitCode.OK;
            }
        }
    }

    private static HostSurvey survey(RootLogin root, ClusterSurvey cluster) throws BadInput {
        List<String> arguments = Stream.concat(Stream.of(root.connection()), cluster.nodeAddresses().stream())
                .toList();
        return HostSurvey.parse(root.run(
                HostScripts.survey(),
                arguments,
                "init cannot look the host over. It works only on Debian and Proxmox VE."));
    }

    private void show(InitPlan plan) throws BadInput {
        plan.findings().forEach(terminal::print);
        if (!plan.exposures().isEmpty()) {
            throw new BadInput(
                    String.join("\n", plan.exposures())
                            + "\nnothing was changed. To go on although private applications may be reachable, add --accept-exposure.");
        }
        if (plan.changesNothing()) {
            terminal.print("The host, the Secret and the gateway are in place, so there is nothing to change.");
        } else {
            terminal.print("These are the steps:");
            plan.steps().forEach(step -> terminal.print("  - " + step.description()));
        }
        plan.warnings().forEach(terminal::warn);
    }

    private void ask() throws BadInput {
        terminal.out().print("Go on? [y/N] ");
        terminal.out().flush();
        String answer;
        try {
            answer = new BufferedReader(new InputStreamReader(answers, UTF_8)).readLine();
        } catch (IOException e) {
            throw new BadInput("cannot read the answer: " + Terminal.causeOf(e));
        }
        if (answer == null) {
            terminal.print("");
            throw new BadInput("no answer came, so nothing was changed. To go on without being asked, add --yes.");
        }
        if (!answer.strip().matches("(?i)y|yes")) {
            throw new BadInput("the answer was not yes, so nothing was changed.");
        }
    }
}
