package dev.edgegateway.cli;

import dev.edgegateway.host.HostProgram;
import dev.edgegateway.manifest.BadInput;
import dev.edgegateway.model.Result;
import dev.edgegateway.ssh.PublicKeys;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "host-setup",
        description =
                "Prints a shell script that root runs once on a Debian host, so that neither the operator nor HAProxy needs root there.",
        footer = {
            "%nThe script prints the host's known_hosts line, for the address given as its argument or else for all of the host's.",
            "%nExample:",
            "  edgegateway host-setup --public-key edge.pub > setup.sh",
            "  ssh root@172.16.16.1 sh -s 172.16.16.1 < setup.sh > known_hosts"
        })
final class HostSetupCommand implements Callable<Integer> {
    @Option(
            names = "--public-key",
            required = true,
            paramLabel = "FILE",
            description = "The operator's public key, or - for stdin.")
    String file = "";

    private final Terminal terminal;

    HostSetupCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws BadInput {
        TextFile input = terminal.read(file);
        Result<String> key = PublicKeys.parse(input.lenientText());
        if (key instanceof Result.Failed<String> failed) {
            throw new BadInput(input.name() + ": " + failed.problem().message());
        }
        terminal.out().print(HostProgram.setupScript(key.toOptional().orElseThrow()));
        return Main.OK;
    }
}
