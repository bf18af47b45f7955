package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Label;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.Target;
import dev.edgegateway.view.LoadBalancerView;
import java.util.List;
import java.util.Optional;

/** Parses one Service, and refuses what the edge cannot do. */
final class ServiceFields {
    private ServiceFields() {}

    static Result<ExposedService> parse(LoadBalancerView view, EdgeGatewaySpec spec, List<Server> workers) {
        try {
            Optional<String> lack = unsupported(view, spec, workers);
            return lack.isPresent() ? Result.failed(Reason.UNSUPPORTED, lack.get()) : Result.ok(parse(view));
        } catch (InvalidValue e) {
            return Result.failed(Reason.SERVICE_INVALID, e.getMessage() + ".");
        }
    }

    private static Optional<String> unsupported(LoadBalancerView view, EdgeGatewaySpec spec, List<Server> workers) {
        for (LoadBalancerView.ServicePort port : view.ports()) {
            if (!List.of("TCP", "UDP").contains(port.protocol())) {
                return Optional.of("Port " + port.port() + " has the protocol " + Problem.quote(port.protocol())
                        + ", and the edge carries only TCP and UDP.");
            }
            if (port.nodePort() == 0) {
                return Optional.of(
                        "Port " + port.port() + " has no NodePort, which is where the edge sends its traffic."
                                + " Remove allocateLoadBalancerNodePorts: false, or give the port a nodePort.");
            }
        }
        if (!view.address().isEmpty() && !isOurs(view.address(), spec)) {
            return Optional.of("loadBalancerIP " + Problem.quote(view.address())
                    + " is not among the publicAddresses of the gateway's hosts. Remove that field.");
        }
        boolean unreachable = !view.families().isEmpty()
                && !workers.isEmpty()
                && workers.stream()
                        .noneMatch(worker ->
                                view.families().contains(worker.address().isV6() ? "IPv6" : "IPv4"));
        return unreachable
                ? Optional.of("Its NodePorts are open only for "
                        + Problem.quote(view.families().get(0))
                        + ", and the edge reaches the Nodes by the other family. Set ipFamilyPolicy: PreferDualStack.")
                : Optional.empty();
    }

    private static boolean isOurs(String address, EdgeGatewaySpec spec) {
        Optional<IpAddress> wanted = IpAddress.parse(address);
        return wanted.isPresent()
                && spec.hosts().stream()
                        .flatMap(host -> host.publicAddresses().stream())
                        .anyMatch(ours -> IpAddress.parse(ours).equals(wanted));
    }

    private static ExposedService parse(LoadBalancerView view) {
        List<ExposedService.Mapping> ports = view.ports().stream()
                .map(port -> new ExposedService.Mapping(
                        ExposedService.Protocol.valueOf(port.protocol()),
                        SpecFields.port("spec.ports[].port", port.port()),
                        SpecFields.port("spec.ports[].nodePort", port.nodePort())))
                .toList();
        if (ports.isEmpty() || ports.stream().map(String::valueOf).distinct().count() < ports.size()) {
            throw new InvalidValue("spec.ports", "must have at least one port, and none twice");
        }
        return new ExposedService(
                InvalidValue.at("metadata.namespace", () -> new Label(view.ref().namespace())),
                InvalidValue.at("metadata.name", () -> new Label(view.ref().name())),
                ports,
                InvalidValue.at(
                        "loadBalancerSourceRanges",
                        () -> view.sourceRanges().stream()
                                .map(Cidr::parseLeniently)
                                .distinct()
                                .toList()),
                SpecFields.choice(
                        "the annotation " + Keys.PROXY_PROTOCOL + ", which is V1 or V2",
                        view.proxyProtocol().strip(),
                        Target.ProxyProtocol.class),
                view.healthPort() == 0 ? null : SpecFields.port("spec.healthCheckNodePort", view.healthPort()),
                view.sticky());
    }
}
