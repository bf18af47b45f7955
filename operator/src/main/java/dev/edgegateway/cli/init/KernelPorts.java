package dev.edgegateway.cli.init;

import static java.util.stream.Collectors.joining;

import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.model.Problem;
import java.util.List;
import java.util.stream.Stream;

/** Ports of the helper that has the host's kernel forward traffic for Services. */
record KernelPorts(PortRanges udp, PortRanges tcp) {
    /** Gives the lists that the helper is to have. It throws if they lack a port in use, unless the user named that loss. */
    static KernelPorts choose(InitRequest request, HostSurvey host, ClusterSurvey cluster) throws BadInput {
        KernelPorts chosen = new KernelPorts(
                (request.udpPorts().isEmpty() ? host.allowed().udp : request.udpPorts()).union(request.servicePorts()),
                host.allowed().tcp.union(request.servicePorts()));
        // An empty list changes nothing on the host.
        PortRanges udp =
                chosen.udp.isEmpty() ? PortRanges.NONE : host.forwarded().udp.minus(chosen.udp);
        PortRanges tcp =
                chosen.tcp.isEmpty() ? PortRanges.NONE : host.forwarded().tcp.minus(chosen.tcp);
        PortRanges lost = udp.union(tcp);
        if (lost.isEmpty() || lost.equals(request.closedPorts().union(PortRanges.NONE))) {
            return chosen;
        }
        List<String> losses = Stream.concat(losses("UDP", udp, cluster), losses("TCP", tcp, cluster))
                .toList();
        throw new BadInput("this would close ports that are in use: " + String.join("; ", losses)
                + ". To keep them, add --service-ports " + lost + ". To lose them, add --close-ports " + lost + ".");
    }

    String description() {
        String ports = udp.equals(tcp)
                ? "TCP and UDP ports " + udp
                : Stream.of("UDP ports " + udp, "TCP ports " + tcp)
                        .filter(words -> !words.endsWith(" "))
                        .collect(joining(" and the "));
        return "Let the operator forward the " + ports + ", through a helper that sudo runs.";
    }

    private static Stream<String> losses(String protocol, PortRanges lost, ClusterSurvey cluster) {
        return lost.ranges().stream().map(range -> {
            PortRanges ports = new PortRanges(List.of(range));
            List<String> users = cluster.all("Service").stream()
                    .filter(service -> service.at("/spec/type").asText().equals("LoadBalancer"))
                    .filter(service -> service.at("/spec/ports")
                            .valueStream()
                            .anyMatch(
                                    port -> port.path("protocol").asText("TCP").equals(protocol)
                                            && ports.has(
                                                    new Port(port.path("port").asInt()))))
                    .map(ClusterSurvey::keyOf)
                    .toList();
            return protocol + " " + range + (users.isEmpty() ? "" : " of the Service " + Problem.some(users));
        });
    }
}
