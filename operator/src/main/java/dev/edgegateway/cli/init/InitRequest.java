package dev.edgegateway.cli.init;

import dev.edgegateway.api.v1alpha1.Syntax;
import dev.edgegateway.model.PortRanges;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user asked for. An empty list leaves things as they are.
 *
 * @param login the destination for ssh
 * @param name the gateway's
 * @param udpPorts those that replace the helper's list
 * @param servicePorts those to add to the gateway's list and to the helper's
 * @param closedPorts the ports in use that the user agrees to lose
 * @param publicControllers the ingress classes and Gateways that the user calls public
 */
record InitRequest(
        String login,
        @Nullable String name,
        @Nullable SshAddress address,
        boolean rotateKey,
        boolean afterTheft,
        PortRanges udpPorts,
        PortRanges servicePorts,
        PortRanges closedPorts,
        List<String> publicAddresses,
        List<String> defaultAllowedSources,
        List<String> publicControllers,
        boolean acceptExposure) {

    static boolean isLabel(String text) {
        return text.length() <= Syntax.LABEL.maxLength() && text.matches(Syntax.LABEL.pattern());
    }
}
