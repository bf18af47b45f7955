package dev.edgegateway.cli.explain;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.AllowedDomain;
import dev.edgegateway.api.v1alpha1.AllowedDomainStatus;
import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.status.IngressEvents;
import dev.edgegateway.view.AnnotationMistakes;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.IngressView;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What one namespace's own objects tell of a name, for an account that may not read the gateways. */
final class NamespaceExplanation {
    private static final int MAX_OBJECTS = 20;

    private final DomainPattern name;
    private final String namespace;
    private final Inventory inventory;
    private final List<JsonNode> events;
    private final List<String> details = new ArrayList<>();
    private boolean live;
    private boolean undecided;

    /** @param events the operator's, in the namespace */
    NamespaceExplanation(DomainPattern name, String namespace, Inventory inventory, List<JsonNode> events) {
        this.name = name;
        this.namespace = namespace;
        this.inventory = inventory;
        this.events = events.stream()
                .sorted(Comparator.comparing(
                                (JsonNode event) -> event.path("lastTimestamp").asText())
                        .thenComparing(event -> event.at("/metadata/name").asText()))
                .toList();
        Snapshot snapshot = inventory.snapshot(Map.of());
        snapshot.all(Kinds.ALLOWED_DOMAIN).stream()
                .filter(object -> mentions(object.spec().domains()))
                .forEach(this::about);
        snapshot.all(Kinds.INGRESS).stream()
                .filter(ingress -> mentions(ingress.hosts()))
                .forEach(this::about);
        snapshot.all(Kinds.GATEWAY_API_ROUTES).stream()
                .filter(route -> mentions(route.hostnames()))
                .forEach(route -> aboutRoute(route.ref()));
        snapshot.all(Kinds.TRAEFIK_ROUTES).stream()
                .filter(route -> mentions(route.hosts()))
                .forEach(route -> aboutRoute(route.ref()));
    }

    boolean isAdmitted() {
        return live;
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>();
        lines.add(name + (live ? " is admitted" : undecided ? " is not known to be admitted" : " is not admitted")
                + " by an object in namespace " + namespace);
        details.stream().limit(MAX_OBJECTS).forEach(line -> lines.add("  " + line));
        if (details.isEmpty()) {
            lines.add(
                    "  No Ingress or AllowedDomain that this account may read there names it. Choose another namespace with -n.");
        }
        lines.add("  Note: this account may not read the gateways and all namespaces."
                + (live ? "" : " With --probe, the edge itself is asked."));
        return lines;
    }

    private boolean mentions(List<String> entries) {
        return entries.stream().anyMatch(entry -> NameExplanation.mentions(entry, name));
    }

    private void about(DomainsView view) {
        AllowedDomainStatus status = Objects.requireNonNullElse(
                ((AllowedDomain) inventory.object(view.ref())).getStatus(), AllowedDomainStatus.NONE);
        if (status.observedGeneration() != view.generation()) {
            undecided = true;
            details.add(view.ref() + " names it, but no operator has looked at its last change.");
            return;
        }
        boolean valid = view.spec().domains().stream()
                .flatMap(entry -> DomainPattern.parse(entry).toOptional().stream())
                .anyMatch(entry -> entry.covers(name));
        for (AllowedDomainStatus.OnGateway gateway : status.gateways()) {
            details.add(
                    view.ref() + " on gateway " + gateway.name() + ": " + gateway.reason() + ". " + gateway.message());
            live |= valid && gateway.live() && gateway.reason().equals("Live");
            // Its status names only the first few entries that are refused, so the others may or may not be.
            undecided |= gateway.live();
        }
        Condition.find(status.conditions(), Condition.READY)
                .filter(ready -> !ready.holds()
                        && status.gateways().stream()
                                .noneMatch(gateway -> ready.reason().equals(gateway.reason())))
                .ifPresent(ready -> details.add(view.ref() + ": " + ready.reason() + ". " + ready.message()));
    }

    private void about(IngressView ingress) {
        ObjectRef ref = ingress.ref();
        ingress.exposure().mistakes().forEach(mistake -> details.add(ref + ": " + mistake));
        if (ingress.exposure().isWithheld()) {
            details.add(ref + " is left out: its annotation " + Keys.EXPOSE + " is not \"true\".");
            return;
        }
        if (ingress.isSolver()) {
            details.add(ref + " answers an ACME challenge for it.");
            return;
        }
        Map<String, JsonNode> latest = new TreeMap<>();
        eventsOf(ref)
                .forEach(event ->
                        IngressEvents.Served.of(event).ifPresent(served -> latest.put(served.gateway(), event)));
        latest.values().forEach(event -> details.add(told(ref, event)));
        boolean refused = addRefusals(ref);
        live |= latest.values().stream()
                .flatMap(event -> IngressEvents.Served.of(event).stream())
                .anyMatch(served -> served.covers(name) || (served.isPartial() && !refused));
        if (latest.isEmpty() && !refused) {
            undecided = true;
            details.add(
                    ref + " names it, and has "
                            + (ingress.className().isEmpty()
                                    ? "no class"
                                    : "the class " + Problem.quote(ingress.className()))
                            + ". No Event says that it went live, but Events expire after an hour. If it is new, ask the gateway's owner which classes and labels the gateway takes.");
        }
    }

    private void aboutRoute(ObjectRef ref) {
        AnnotationMistakes.of(inventory.object(ref).getMetadata()).forEach(slip -> details.add(ref + ": " + slip));
        if (!addRefusals(ref)) {
            undecided = true;
            details.add(ref + " names it, and no Event says that it was refused.");
        }
    }

    private boolean addRefusals(ObjectRef ref) {
        Set<String> reasons =
                Set.of(Reason.NOT_PERMITTED.text(), Reason.INVALID_DOMAIN.text(), Reason.TOO_MANY_NAMES.text());
        return details.addAll(eventsOf(ref)
                .filter(event -> reasons.contains(event.path("reason").asText()))
                .map(event -> told(ref, event))
                .toList());
    }

    private Stream<JsonNode> eventsOf(ObjectRef ref) {
        return events.stream()
                .filter(event -> event.at("/involvedObject/uid").asText().equals(ref.uid()));
    }

    private static String told(ObjectRef ref, JsonNode event) {
        return ref + ", at " + event.path("lastTimestamp").asText() + ": "
                + event.path("reason").asText() + ". " + event.path("message").asText();
    }
}
