package dev.edgegateway.cli;

import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.cli.completion.CompletionCommand;
import dev.edgegateway.cli.diff.DiffCommand;
import dev.edgegateway.cli.explain.ExplainCommand;
import dev.edgegateway.cli.hostsetup.HostSetupCommand;
import dev.edgegateway.cli.importer.ImportCommand;
import dev.edgegateway.cli.init.InitCommand;
import dev.edgegateway.cli.push.PushCommand;
import dev.edgegateway.cli.render.RenderCommand;
import dev.edgegateway.cli.run.RunCommand;
import dev.edgegateway.cli.status.StatusCommand;
import dev.edgegateway.cli.template.TemplateCommand;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.runtime.LogSetUp;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.InvalidPathException;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code edgegateway} command. */
@Command(
        name = "edgegateway",
        description = "Runs HAProxy in front of a self-hosted Kubernetes cluster.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        usageHelpWidth = 100,
        versionProvider = Main.Version.class)
public final class Main {
    static final int OK = 0;
    static final int BAD_INPUT = 1;
    static final int BAD_USAGE = 2;

    private static final int MAX_FAULTS = 50;

    private Main() {}

    public static void main(String[] args) {
        // Left to itself, logback would mix the libraries' debug lines into what a command prints.
        LogSetUp.warningsToStderr();
        if (args.length > 0
                && List.of("render", "explain").contains(args[0])
                && List.of(args).contains("-f")) {
            LogSetUp.none();
        }
        // No option has a date or an SQL type, and loading their converters takes a while.
        System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
        System.setProperty("picocli.disable.closures", "true");
        // System.out would hide a failed write, as on a full disk.
        System.exit(run(System.in, new FileOutputStream(FileDescriptor.out), System.err, args));
    }

    /** Runs one command, and gives its exit code. */
    public static int run(InputStream in, OutputStream out, OutputStream err, String... args) {
        Terminal terminal = new Terminal(in, out, err);
        CommandLine root = new CommandLine(new Main());
        List<Object> commands = List.of(
                new RunCommand(),
                new InitCommand(terminal, in),
                new HostSetupCommand(terminal),
                new RenderCommand(terminal),
                new StatusCommand(terminal),
                new ExplainCommand(terminal),
                new DiffCommand(terminal),
                new PushCommand(terminal),
                new ImportCommand(terminal),
                new TemplateCommand(terminal),
                new CompletionCommand(terminal, root));
        needed(commands, args).forEach(root::addSubcommand);
        int code = root.setExpandAtFiles(false)
                .setOut(terminal.out())
                .setErr(terminal.err())
                .setParameterExceptionHandler((e, arguments) -> badUsage(terminal, e))
                .setExecutionExceptionHandler((e, command, parsed) -> failed(terminal, e))
                .execute(args);
        if (terminal.out().checkError()) {
            terminal.error("cannot write to stdout");
            return BAD_INPUT;
        }
        return code;
    }

    /** Reading the options of every command would take longer than most commands do. Help and completion need all. */
    private static List<Object> needed(List<Object> commands, String[] args) {
        return commands.stream()
                .filter(command -> args.length > 0
                        && !(command instanceof CompletionCommand)
                        && command.getClass()
                                .getAnnotation(Command.class)
                                .name()
                                .equals(args[0]))
                .findFirst()
                .map(List::of)
                .orElse(commands);
    }

    private static int badUsage(Terminal terminal, ParameterException e) {
        CommandLine command = e.getCommandLine();
        terminal.error(String.valueOf(e.getMessage()).replaceFirst("^Error: ", ""));
        UnmatchedArgumentException.printSuggestions(e, terminal.err());
        if (command.getCommand() instanceof Main) {
            command.usage(terminal.err());
        } else {
            terminal.err().println("See edgegateway " + command.getCommandName() + " --help.");
        }
        return BAD_USAGE;
    }

    private static int failed(Terminal terminal, Exception e) throws Exception {
        if (e instanceof InvalidPathException path) {
            terminal.error(path.getInput() + ": is not a path that this locale can spell. Try LC_ALL=C.UTF-8.");
            return BAD_INPUT;
        }
        if (!(e instanceof BadInput input)) {
            throw e;
        }
        List<String> faults = input.faults();
        faults.stream().limit(MAX_FAULTS).forEach(terminal::error);
        if (faults.size() > MAX_FAULTS) {
            terminal.error("and " + (faults.size() - MAX_FAULTS) + " more");
        }
        return BAD_INPUT;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"edgegateway " + Main.class.getPackage().getImplementationVersion()};
        }
    }
}
