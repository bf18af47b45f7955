package dev.edgegateway.cli.explain;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.allocation.Allocation;
import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.cli.common.Preview;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.ServiceRequest;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.plan.ServiceVerdict;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.ServiceStatus;
import dev.edgegateway.view.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What {@code explain} says about a Service, or about the Services that ask for a port. */
final class ServiceExplanation {
    private static final Pattern BY_NAME = Pattern.compile("(?i)(?:services?|svc)/(?:([^/]+)/)?([^/]+)");
    private static final Pattern BY_PORT = Pattern.compile("(?i):?(\\d{1,5})(?:/(tcp|udp))?");

    private final Inventory inventory;
    private final List<String> lines = new ArrayList<>();
    private final Map<EdgeGateway, Planning> plans = new LinkedHashMap<>();
    private final Map<EdgeGateway, List<Allocation>> allocations = new HashMap<>();
    private boolean served;

    static boolean isAskedBy(String argument) {
        return BY_NAME.matcher(argument).matches() || BY_PORT.matcher(argument).matches();
    }

    /** The namespace that the argument names. */
    static Optional<String> namespaceIn(String argument) {
        Matcher name = BY_NAME.matcher(argument);
        return name.matches() ? Optional.ofNullable(name.group(1)) : Optional.empty();
    }

    /** @param gateways none if the account may not read them, and then the Service's status is all there is to go by */
    ServiceExplanation(String argument, @Nullable String namespace, Inventory inventory, List<EdgeGateway> gateways) {
        this.inventory = inventory;
        Snapshot snapshot = inventory.snapshot(Map.of());
        gateways.forEach(gateway ->
                plans.put(gateway, Planner.plan(gateway.getMetadata().getName(), gateway.getSpec(), snapshot)));
        plans.forEach((gateway, planning) -> allocations.put(gateway, Preview.allocations(planning)));
        inventory.services().stream()
                .map(ObjectRef::of)
                .filter(service -> namespace == null || service.namespace().equals(namespace))
                .filter(service -> matches(argument, service))
                .forEach(this::explain);
        if (lines.isEmpty()) {
            lines.add(
                    "Found no Service for " + argument + (namespace == null ? "" : " in namespace " + namespace) + ".");
        }
    }

    boolean isServed() {
        return served;
    }

    List<String> lines() {
        return lines;
    }

    private boolean matches(String argument, ObjectRef service) {
        Matcher name = BY_NAME.matcher(argument);
        if (name.matches()) {
            return service.name().equals(name.group(2));
        }
        MatchResult asked = BY_PORT.matcher(argument).results().findFirst().orElseThrow();
        JsonNode spec = inventory.source(service).json().path("spec");
        return spec.path("type").asText().equals("LoadBalancer")
                && spec.path("ports")
                        .valueStream()
                        .anyMatch(port -> port.path("port").asInt() == Integer.parseInt(asked.group(1))
                                && (asked.group(2) == null
                                        || port.path("protocol").asText("TCP").equalsIgnoreCase(asked.group(2))));
    }

    private void explain(ObjectRef service) {
        JsonNode json = inventory.source(service).json();
        ServiceStatus status = ServiceStatus.of(json.path("status"));
        Condition ready = status.ready();
        plans.forEach((gateway, planning) -> {
            Optional<ServiceVerdict> verdict = planning.services().stream()
                    .filter(one -> one.view().ref().equals(service))
                    .findFirst();
            Optional<String> refusal = verdict.isEmpty()
                    ? Optional.of(whyNotJudged(json.path("spec"), gateway))
                    : Preview.refusal(verdict.get(), requireNonNull(allocations.get(gateway)))
                            .map(Problem::message);
            Optional<ServiceRequest> request =
                    verdict.flatMap(one -> one.result().toOptional());
            // Only the operator knows what a host refuses, such as a port that another program has.
            boolean passes = refusal.isEmpty() && (ready == null || status.isLive());
            boolean inPart = request.isPresent() && !status.served(List.of()).isEmpty();
            served |= passes;
            lines.add(service + " is " + (passes ? "served" : inPart ? "served in part" : "not served")
                    + " by EdgeGateway " + gateway.getMetadata().getName());
            refusal.ifPresent(message -> lines.add("  " + message));
            request.filter(asked -> refusal.isEmpty())
                    .ifPresent(asked -> describe(asked, !service.uid().isEmpty()));
        });
        if (plans.isEmpty()) {
            served |= status.isLive();
            lines.add(service + " is " + (status.isLive() ? "served" : "not served"));
        }
        if (ready != null) {
            lines.add("  Its status says " + ready.reason() + ": " + ready.message());
        } else if (plans.isEmpty()) {
            lines.add("  No gateway has reported on it. It needs type: LoadBalancer and loadBalancerClass: "
                    + Keys.CLASS_PREFIX + "GATEWAY. Ask the gateway's owner for the name.");
        }
        status.addresses().forEach(address -> lines.add("  Its address is " + address + "."));
    }

    private void describe(ServiceRequest service, boolean hasNodePorts) {
        String workers = service.routing().healthPort() == null
                ? " of the workers."
                : " of the workers that have one of its Pods.";
        for (ServiceRequest.AskedPort asked : service.ports()) {
            String nodePort = hasNodePorts
                    ? "NodePort "
                            + asked.target().toOptional().orElseThrow().port().number()
                    : "its NodePort";
            lines.add("  " + asked.port()
                    + (asked.web() ? " is the gateway's own, and admitted names go to " : " goes to ") + nodePort
                    + workers);
        }
        if (!service.addresses().isEmpty()) {
            lines.add("  It asks for " + Problem.some(service.addresses()) + " alone.");
        }
        if (!service.audience().isEveryone()) {
            lines.add("  Only " + service.audience() + " may reach it.");
        }
    }

    private static String whyNotJudged(JsonNode spec, EdgeGateway gateway) {
        String ours = Keys.CLASS_PREFIX + gateway.getMetadata().getName();
        String className = spec.path("loadBalancerClass").asText("");
        if (!spec.path("type").asText().equals("LoadBalancer")) {
            return "Its type is not LoadBalancer.";
        }
        if (gateway.getSpec().services().ports().isEmpty()) {
            return "The gateway has no services.ports, so it serves no Service.";
        }
        return className.equals(ours)
                ? "It is being deleted."
                : (className.isEmpty()
                                ? "It has no loadBalancerClass"
                                : "Its loadBalancerClass is " + Problem.quote(className))
                        + ", and this gateway's is " + ours + ".";
    }
}
