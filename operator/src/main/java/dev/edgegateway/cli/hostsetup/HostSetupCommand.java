package dev.edgegateway.cli.hostsetup;

import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.cli.common.TextFile;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.model.Result;
import dev.edgegateway.ssh.PublicKeys;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "host-setup",
        description =
                "Prints a shell script that root runs once on a Debian host, so that neither the operator nor HAProxy needs root there.",
        footer = {
            "%nThe script prints the host's known_hosts line, for the address given as its argument or else for all of the host's.",
            "%nExamples:",
            "  edgegateway host-setup --public-key edge.pub > setup.sh",
            "  ssh root@172.16.16.1 sh -s 172.16.16.1 < setup.sh > known_hosts",
            "  edgegateway host-setup --undo | ssh root@172.16.16.1 sh"
        })
public final class HostSetupCommand implements Callable<Integer> {
    @ArgGroup(multiplicity = "1")
    Direction direction = new Direction();

    static final class Direction {
        @Option(names = "--public-key", paramLabel = "FILE", description = "The operator's public key, or - for stdin.")
        String file = "";

        @Option(
                names = "--undo",
                description =
                        "Print the script that takes the user, its folder and the drop-in away, and puts the original config back.")
        boolean undo;
    }

    @Mixin
    UdpPortsOption udpPorts = new UdpPortsOption();

    @Option(
            names = "--tcp-ports",
            paramLabel = "RANGES",
            description =
                    "Let the kernel forward these TCP ports for Services, so that their Pods see the client's address. Default: those that the host has.")
    @Nullable
    String tcpPorts;

    private final Terminal terminal;

    public HostSetupCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws BadInput {
        PortRanges udp = udpPorts.ranges();
        PortRanges tcp = UdpPortsOption.parse("--tcp-ports", tcpPorts);
        if (direction.undo && (udpPorts.text != null || tcpPorts != null)) {
            throw new BadInput("--undo takes all ports back, so it takes no --udp-ports or --tcp-ports");
        }
        if (direction.undo) {
            terminal.out().print(HostScripts.undo());
            return ExitCode.OK;
        }
        TextFile input = terminal.read(direction.file);
        Result<String> key = PublicKeys.parse(input.lenientText());
        if (key instanceof Result.Failed<String> failed) {
            throw new BadInput(input.name() + ": " + failed.problem().message());
        }
        terminal.out().print(HostScripts.setup(key.toOptional().orElseThrow(), udp, tcp));
        return ExitCode.OK;
    }
}
