package dev.edgegateway.cli.init;

import dev.edgegateway.api.v1alpha1.Syntax;
import dev.edgegateway.cli.hostsetup.UdpPortsOption;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Problem;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments of init that say what the host and the gateway are to become. */
final class RequestOptions {
    @Parameters(
            paramLabel = "[USER@]HOST",
            description = "Root's login, or that of a user who has sudo with no password.")
    String login = "";

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "The gateway. Default: the one that has this host, or else the host's own name.")
    @Nullable
    String name;

    @Option(
            names = "--address",
            paramLabel = "HOST[:PORT]",
            description = "The host as the cluster reaches it. Default: its address toward the Nodes.")
    @Nullable
    String address;

    @Option(
            names = "--public-address",
            paramLabel = "ADDRESS",
            split = ",",
            description = "An address or a name at which clients reach the host. Default: its own public addresses.")
    List<String> publicAddresses = new ArrayList<>();

    @Option(
            names = "--default-allowed-sources",
            paramLabel = "LIST",
            split = ",",
            description =
                    "Who may reach a name or a Service that does not say so itself, such as lan. Default: everyone.")
    List<String> defaultAllowedSources = new ArrayList<>();

    @Option(
            names = "--public-controller",
            paramLabel = "NAME",
            split = ",",
            description =
                    "An ingress class, or a Gateway as NAMESPACE/NAME, that is public. All others are then for the LAN.")
    List<String> publicControllers = new ArrayList<>();

    @Option(names = "--accept-exposure", description = "Go on although private applications would be reachable.")
    boolean acceptExposure;

    @Option(names = "--rotate-key", description = "Give the operator a new key, and take the old one off the host.")
    boolean rotateKey;

    @Option(
            names = "--after-theft",
            description = "Leave nothing of the old key's holder on the host, and set it up anew with a new key.")
    boolean afterTheft;

    @Option(
            names = "--service-ports",
            paramLabel = "RANGES",
            description = "Let LoadBalancer Services have these TCP and UDP ports too, such as 25565,20000-20100.")
    @Nullable
    String servicePorts;

    @Mixin
    UdpPortsOption udpPorts = new UdpPortsOption();

    @Option(
            names = "--close-ports",
            paramLabel = "RANGES",
            description = "Agree to lose exactly these ports, which are in use and which --udp-ports leaves out.")
    @Nullable
    String closedPorts;

    InitRequest request() throws BadInput {
        if (!login.matches("(?!-)([^\\s\\p{Cc}]+@)?[^-@\\s\\p{Cc}][^@\\s\\p{Cc}]*")) {
            throw new BadInput(Problem.quote(login) + " is not a login such as root@pve.example.com");
        }
        if (name != null && !InitRequest.isLabel(name)) {
            throw new BadInput("--name " + Problem.quote(name) + " " + Syntax.LABEL.message() + ", 63 at most");
        }
        for (String given : publicAddresses) {
            boolean isName = given.matches("(?i)(?=.*[a-z])[-a-z\\d.]+")
                    && DomainPattern.parse(given)
                            .toOptional()
                            .filter(DomainPattern::isExact)
                            .isPresent();
            if (!isName && IpAddress.parse(given).isEmpty()) {
                throw new BadInput(
                        "--public-address " + Problem.quote(given) + " is neither an IP address nor a DNS name");
            }
        }
        try {
            Audience.parse(defaultAllowedSources, Cidr::parse);
        } catch (InvalidValue e) {
            throw new BadInput("--default-allowed-sources takes lan, addresses and CIDRs, but " + e.getMessage());
        }
        return new InitRequest(
                login,
                name,
                address == null ? null : SshAddress.parse(address),
                rotateKey,
                afterTheft,
                udpPorts.ranges(),
                UdpPortsOption.parse("--service-ports", servicePorts),
                UdpPortsOption.parse("--close-ports", closedPorts),
                List.copyOf(publicAddresses),
                List.copyOf(defaultAllowedSources),
                List.copyOf(publicControllers),
                acceptExposure);
    }
}
