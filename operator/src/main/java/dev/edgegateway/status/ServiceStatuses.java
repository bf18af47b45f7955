package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.ServiceOutcome;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.model.ServiceRequest;
import dev.edgegateway.plan.ServiceVerdict;
import dev.edgegateway.view.ServiceStatus;
import dev.edgegateway.view.ServiceStatus.Entry;
import dev.edgegateway.view.ServiceStatus.PortStatus;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The status of a Service of the type LoadBalancer. */
public final class ServiceStatuses {
    public static final String LIVE = "Live";

    private final ServiceStatus previous;
    private final GatewayState gateway;
    private final ServiceRequest request;
    private final List<ServicePort> asked;
    /** What each host made of the Service, possibly in an earlier form. */
    private final Map<HostSpec, ServiceOutcome> outcomes = new LinkedHashMap<>();
    /** The hosts that this operator has not seen, for which the word of the last one stands. */
    private final List<HostSpec> unseen = new ArrayList<>();

    private ServiceStatuses(ServiceStatus previous, GatewayState gateway, ServiceRequest request) {
        this.previous = previous;
        this.gateway = gateway;
        this.request = request;
        asked = request.ports().stream().map(ServiceRequest.AskedPort::port).toList();
        for (HostSpec host : gateway.spec().hosts()) {
            HostOutcome outcome = gateway.outcomes().get(host.name());
            HostOutcome.Serving serving = outcome == null ? null : outcome.serving();
            if (serving == null) {
                unseen.add(host);
            } else {
                Optional.ofNullable(serving.services().get(request.name()))
                        .ifPresent(found -> outcomes.put(host, found));
            }
        }
    }

    /** What one gateway says of the Service. */
    public static ServiceStatus next(
            ServiceStatus previous, GatewayState gateway, ServiceVerdict verdict, Instant now) {
        return verdict.result() instanceof Result.Ok<ServiceRequest> request
                ? new ServiceStatuses(previous, gateway, request.value()).status(now)
                : new ServiceStatus(
                        List.of(), notLive(previous, verdict.result().failure().orElseThrow(), "", now));
    }

    /** Several gateways may serve a Service that has no class. It is live if one of them says so. */
    public static ServiceStatus merge(List<ServiceStatus> byGateway) {
        Map<String, Entry> entries = new TreeMap<>();
        byGateway.forEach(status -> status.ingress().forEach(entry -> entries.putIfAbsent(entry.address(), entry)));
        return new ServiceStatus(
                List.copyOf(entries.values()),
                byGateway.stream()
                        .flatMap(status -> Stream.ofNullable(status.ready()))
                        .min(Comparator.comparing(ready -> !ready.holds()))
                        .orElse(null));
    }

    /** A gateway that cannot be planned still serves what it did, so the addresses that are not these gateways' stay. */
    public static ServiceStatus keepingOthers(
            ServiceStatus status, ServiceStatus previous, List<GatewayState> reporting) {
        Set<String> theirs = reporting.stream()
                .flatMap(gateway -> PublicAddresses.of(gateway).stream())
                .collect(Collectors.toSet());
        List<Entry> others = previous.ingress().stream()
                .filter(entry -> !theirs.contains(entry.address()))
                .toList();
        return merge(List.of(status, new ServiceStatus(others, null)));
    }

    /** The Warning that holds for as long as the Service, or a part of it, is refused. */
    public static Optional<Notice> refusal(ServiceStatus status) {
        return Optional.ofNullable(status.ready())
                .filter(ready -> !ready.holds() && !ready.reason().equals(Reason.PENDING.text()))
                .map(ready -> Notice.warning(ready.reason(), ready.message()));
    }

    /** What the Service's owner should know although it is served. */
    public static List<Notice> warnings(ServiceStatus previous, GatewayState gateway, ServiceVerdict verdict) {
        return verdict.result()
                .toOptional()
                .map(request -> new ServiceStatuses(previous, gateway, request).warnings())
                .orElse(List.of());
    }

    private List<Notice> warnings() {
        return outcomes.values().stream()
                .filter(outcome -> outcome.settled() && outcome.request().equals(request))
                .flatMap(outcome -> outcome.warnings().stream())
                .distinct()
                .toList();
    }

    private ServiceStatus status(Instant now) {
        Set<ServicePort> served = new LinkedHashSet<>();
        outcomes.values().forEach(outcome -> served.addAll(outcome.open()));
        List<Entry> entries = entries(served);
        Set<ServicePort> before = previous.served(asked);
        if (unseen.size() == gateway.spec().hosts().size()) {
            asked.stream().filter(before::contains).forEach(served::add);
        }
        boolean wasLive = previous.isLive()
                && before.equals(Set.copyOf(asked))
                && request.problem().isEmpty();
        boolean isUnchanged = previous.isLive()
                ? wasLive && unseen.size() == gateway.spec().hosts().size()
                : previous.ready() != null && gateway.outcomes().isEmpty();
        if (isUnchanged) {
            return new ServiceStatus(entries, previous.ready());
        }
        Optional<Problem> refusal = request.problem().or(this::hostsRefusal);
        if (refusal.isEmpty() && !served.isEmpty() && isSettled(wasLive)) {
            String message = "Gateway " + gateway.name() + " serves " + Problem.some(asked) + "."
                    + (entries.isEmpty()
                            ? " It shows no address, because it answers at no public one. Behind a router, the gateway's hosts need publicAddresses."
                            : "")
                    + warnings().stream()
                            .map(warning -> " " + warning.message())
                            .collect(Collectors.joining());
            return new ServiceStatus(entries, condition(previous, "True", LIVE, message, now));
        }
        String rest =
                served.isEmpty() ? "" : " Gateway " + gateway.name() + " still serves " + Problem.some(served) + ".";
        return new ServiceStatus(
                entries,
                notLive(
                        previous,
                        refusal.filter(problem -> problem.reason() != Reason.PENDING)
                                .orElseGet(this::pending),
                        rest,
                        now));
    }

    private boolean isSettled(boolean wasLive) {
        return gateway.spec().hosts().stream()
                .allMatch(host -> host.suspend()
                        || (unseen.contains(host)
                                ? wasLive
                                : current(host)
                                        .filter(outcome -> outcome.settled() || outcome.elsewhere())
                                        .isPresent()));
    }

    private Optional<ServiceOutcome> current(HostSpec host) {
        return Optional.ofNullable(outcomes.get(host))
                .filter(outcome -> outcome.request().equals(request));
    }

    /** That a host lacks the Service's address is a refusal only if all of them do. */
    private Optional<Problem> hostsRefusal() {
        List<ServiceOutcome> current = gateway.spec().hosts().stream()
                .filter(host -> !host.suspend())
                .flatMap(host -> current(host).stream())
                .toList();
        boolean nowhere = unseen.isEmpty() && outcomes.values().stream().allMatch(ServiceOutcome::elsewhere);
        return current.stream()
                .filter(outcome -> nowhere || !outcome.elsewhere())
                .flatMap(outcome -> outcome.refusals().stream())
                .map(ServiceOutcome.Refusal::problem)
                .min(Comparator.comparing(problem -> problem.reason() == Reason.PENDING));
    }

    /** An address is listed once every port that is served answers there, and stays for as long as one does. */
    private List<Entry> entries(Set<ServicePort> served) {
        Map<String, Entry> entries = new TreeMap<>();
        for (HostSpec host : unseen) {
            previous.ingress().stream()
                    .filter(entry -> mayBelongTo(host, entry.address())
                            || (outcomes.values().stream().allMatch(ServiceOutcome::elsewhere)
                                    && request.addresses().stream()
                                            .anyMatch(address -> address.text().equals(entry.address()))))
                    .forEach(entry -> entries.put(entry.address(), entry));
        }
        outcomes.forEach((host, outcome) -> {
            boolean isWhole = Set.copyOf(outcome.open()).containsAll(served);
            Stream<String> names = PublicAddresses.inSpec(host).stream()
                    .filter(address -> IpAddress.parse(address).isEmpty())
                    .filter(name -> !outcome.open().isEmpty()
                            && outcome.request().addresses().isEmpty())
                    // A Service with a mistake may have kept an address to which the name does not lead.
                    .filter(name -> outcome.request().mistake() == null
                            || previous.addresses().contains(name));
            Stream.concat(outcome.addresses().stream().map(IpAddress::text), names)
                    .filter(address -> isWhole || previous.addresses().contains(address) || !anyIsWhole(served))
                    .forEach(address -> entries.put(address, new Entry(address, portsAt(outcome))));
        });
        return List.copyOf(entries.values());
    }

    /** A host that has not been seen may have any public address that no other host has. */
    private boolean mayBelongTo(HostSpec unseenHost, String address) {
        return unseenHost.publicAddresses().isEmpty()
                ? IpAddress.parse(address).filter(Lan::isPublic).isPresent()
                        && !PublicAddresses.of(gateway).contains(address)
                : PublicAddresses.inSpec(unseenHost).contains(address);
    }

    private boolean anyIsWhole(Set<ServicePort> served) {
        return outcomes.values().stream()
                .anyMatch(outcome -> Set.copyOf(outcome.open()).containsAll(served));
    }

    private List<PortStatus> portsAt(ServiceOutcome outcome) {
        Set<ServicePort> open = Set.copyOf(outcome.open());
        Map<@Nullable ServicePort, Reason> reasons = new HashMap<>();
        request.ports()
                .forEach(port ->
                        port.target().failure().ifPresent(problem -> reasons.put(port.port(), problem.reason())));
        outcome.refusals()
                .forEach(refusal ->
                        reasons.putIfAbsent(refusal.port(), refusal.problem().reason()));
        Reason otherwise = reasons.getOrDefault(null, Reason.PENDING);
        return (asked.isEmpty() ? outcome.open() : asked)
                .stream()
                        .map(port -> new PortStatus(
                                port,
                                open.contains(port)
                                        ? ""
                                        : Keys.GROUP + "/"
                                                + reasons.getOrDefault(port, otherwise)
                                                        .text()))
                        .toList();
    }

    /** The gateway's own message stays out of it, since that names hosts and is not for every namespace. */
    private Problem pending() {
        Optional<Reason> fault = gateway.isSuspended() ? Optional.of(Reason.SUSPENDED) : GatewayStatuses.fault(gateway);
        return new Problem(
                Reason.PENDING,
                "Not yet live in this form on gateway " + gateway.name()
                        + fault.map(reason -> ", which reports " + reason.text())
                                .orElse("")
                        + ". If this lasts, tell the gateway's owner.");
    }

    private static Condition notLive(ServiceStatus previous, Problem problem, String more, Instant now) {
        return condition(previous, "False", problem.reason().text(), problem.message() + more, now);
    }

    private static Condition condition(
            ServiceStatus previous, String holds, String reason, String message, Instant now) {
        return new Conditions(Stream.ofNullable(previous.ready()).toList(), 0, now)
                .add(Keys.SERVICE_READY, holds, reason, message)
                .list()
                .get(0);
    }
}
