package dev.edgegateway.status;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.ServiceVerdict;
import dev.edgegateway.view.LoadBalancerView;
import dev.edgegateway.view.ServiceStatus;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The status of a Service of the type LoadBalancer. */
public final class ServiceStatuses {
    public static final String LIVE = "Live";

    private ServiceStatuses() {}

    /** What one gateway says of the Service. */
    public static ServiceStatus next(
            ServiceStatus previous, GatewayState gateway, ServiceVerdict verdict, Instant now) {
        if (verdict.result() instanceof Result.Failed<ExposedService> failed) {
            return notLive(previous, List.of(), failed.problem(), now);
        }
        ExposedService service = verdict.result().toOptional().orElseThrow();
        String liveMessage = liveMessage(gateway, service);
        // The message names the ports, so it tells whether the last operator saw these very ports live.
        boolean wasLive =
                previous.isLive() && requireNonNull(previous.ready()).message().equals(liveMessage);
        if (previous.ready() != null && !previous.isLive() && gateway.outcomes().isEmpty()) {
            return previous;
        }
        Set<String> addresses = new TreeSet<>();
        boolean anywhere = false;
        boolean waiting = false;
        for (HostSpec host : gateway.spec().hosts()) {
            HostOutcome outcome = gateway.outcomes().get(host.name());
            HostOutcome.Serving serving = outcome == null ? null : outcome.serving();
            Problem refusal = serving == null || host.suspend()
                    ? null
                    : serving.services().refused().get(service);
            if (refusal != null) {
                return notLive(previous, List.of(), refusal, now);
            }
            boolean live = serving == null
                    ? wasLive && !host.suspend()
                    : serving.services().live().contains(service);
            anywhere |= live || (serving == null && wasLive);
            waiting |= !live && !host.suspend();
            // An address stays while a change is on its way, so that DNS does not lose it.
            addressesOf(host, verdict.view())
                    .filter(address -> live || previous.addresses().contains(address))
                    .forEach(addresses::add);
        }
        return anywhere && !waiting
                ? status(previous, List.copyOf(addresses), "True", LIVE, liveMessage, now)
                : notLive(previous, List.copyOf(addresses), pending(gateway), now);
    }

    /** Several gateways may serve a Service that has no class. It is live if one of them says so. */
    public static ServiceStatus merge(List<ServiceStatus> byGateway) {
        return new ServiceStatus(
                byGateway.stream()
                        .flatMap(status -> status.addresses().stream())
                        .distinct()
                        .sorted()
                        .toList(),
                byGateway.stream()
                        .min(Comparator.comparing(status -> !status.isLive()))
                        .map(ServiceStatus::ready)
                        .orElse(null));
    }

    /** The Warning that holds for as long as the Service is refused. */
    public static Optional<Notice> refusal(ServiceStatus status) {
        return Optional.ofNullable(status.ready())
                .filter(ready -> !ready.holds() && !ready.reason().equals(Reason.PENDING.text()))
                .map(ready -> Notice.warning(ready.reason(), ready.message()));
    }

    private static Stream<String> addressesOf(HostSpec host, LoadBalancerView view) {
        return PublicAddresses.of(host).stream()
                .filter(address -> view.address().isEmpty() || address.equals(PublicAddresses.spelt(view.address())));
    }

    private static String liveMessage(GatewayState gateway, ExposedService service) {
        boolean nameless = gateway.spec().hosts().stream()
                .allMatch(host -> host.publicAddresses().isEmpty());
        return "Gateway " + gateway.name() + " serves " + Problem.some(service.ports()) + "."
                + (nameless ? " It shows no address, because the gateway's hosts have no publicAddresses." : "");
    }

    /** The gateway's own message stays out of it, since that names hosts and is not for every namespace. */
    private static Problem pending(GatewayState gateway) {
        Optional<Reason> fault = gateway.isSuspended() ? Optional.of(Reason.SUSPENDED) : GatewayStatuses.fault(gateway);
        return new Problem(
                Reason.PENDING,
                "Not yet live on gateway " + gateway.name()
                        + fault.map(reason -> ", which reports " + reason.text())
                                .orElse("") + ". If this lasts, tell the gateway's owner.");
    }

    private static ServiceStatus notLive(ServiceStatus previous, List<String> addresses, Problem problem, Instant now) {
        return status(previous, addresses, "False", problem.reason().text(), problem.message(), now);
    }

    private static ServiceStatus status(
            ServiceStatus previous, List<String> addresses, String holds, String reason, String message, Instant now) {
        return new ServiceStatus(
                addresses,
                new Conditions(Stream.ofNullable(previous.ready()).toList(), 0, now)
                        .add(Keys.SERVICE_READY, holds, reason, message)
                        .list()
                        .get(0));
    }
}
