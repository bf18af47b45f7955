package dev.edgegateway.cli.init;

import dev.edgegateway.api.v1alpha1.Syntax;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.model.Problem;
import org.jspecify.annotations.Nullable;

/**
 * What the user asked for.
 *
 * @param login the destination for ssh
 * @param name the gateway's
 * @param udpPorts none to leave those of the host as they are
 */
public record Request(
        String login, @Nullable String name, @Nullable SshAddress address, boolean rotateKey, PortRanges udpPorts) {
    public static Request parse(String login, @Nullable String name, @Nullable String address, boolean rotateKey)
            throws BadInput {
        if (!login.matches("(?!-)([^\\s\\p{Cc}]+@)?[^-@\\s\\p{Cc}][^@\\s\\p{Cc}]*")) {
            throw new BadInput(Problem.quote(login) + " is not a login such as root@pve.example.com");
        }
        if (name != null && !isLabel(name)) {
            throw new BadInput("--name " + Problem.quote(name) + " " + Syntax.LABEL.message() + ", 63 at most");
        }
        return new Request(login, name, address == null ? null : SshAddress.parse(address), rotateKey, PortRanges.NONE);
    }

    public Request allowing(PortRanges udp) {
        return new Request(login, name, address, rotateKey, udp);
    }

    static boolean isLabel(String text) {
        return text.length() <= Syntax.LABEL.maxLength() && text.matches(Syntax.LABEL.pattern());
    }
}
