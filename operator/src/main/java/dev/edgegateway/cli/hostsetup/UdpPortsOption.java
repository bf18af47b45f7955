package dev.edgegateway.cli.hostsetup;

import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.PortRanges;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option --udp-ports, which host-setup and init share. */
public final class UdpPortsOption {
    @Option(
            names = "--udp-ports",
            paramLabel = "RANGES",
            description =
                    "Let the operator forward these UDP ports for Services, such as 19132,20000-20100. Default: those that the host has.")
    @Nullable
    String text;

    /** There are none if the option is not given. */
    public PortRanges ranges() throws BadInput {
        return parse("--udp-ports", text);
    }

    public static PortRanges parse(String option, @Nullable String text) throws BadInput {
        try {
            return text == null ? PortRanges.NONE : PortRanges.parse(text);
        } catch (InvalidValue e) {
            throw new BadInput(option + ": " + e.getMessage());
        }
    }
}
