package dev.edgegateway.cli.init;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.cli.common.Preview;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Names;
import dev.edgegateway.plan.Claim;
import dev.edgegateway.plan.ClaimTerms;
import dev.edgegateway.plan.Controller;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.view.IngressView;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** What a gateway would do with the cluster's names, in words for the user who is about to agree to it. */
final class NameReview {
    private final Inventory objects;
    private final EdgeGatewaySpec spec;
    private final Planning planning;
    private final Names names;

    NameReview(String gateway, Inventory objects, String operatorNamespace) throws BadInput {
        this.objects = objects;
        spec = objects.gateways().stream()
                .filter(one -> one.getMetadata().getName().equals(gateway))
                .findFirst()
                .orElseThrow()
                .getSpec();
        planning = Planner.plan(
                gateway, spec, objects.snapshot(Preview.template(spec.template(), objects, operatorNamespace)));
        names = planning.plan().names();
    }

    Planning planning() {
        return planning;
    }

    /** The names that become public, those that are limited, and those that are left out. */
    List<String> lists() {
        Map<DomainPattern, String> causes = new HashMap<>();
        Set<String> leftOut = new TreeSet<>();
        for (Verdict verdict : planning.verdicts()) {
            Claim claim = verdict.claim();
            for (DomainPattern pattern : verdict.admitted()) {
                ClaimTerms terms = claim.termsOf(pattern);
                if (names.get(pattern)
                        .filter(entry ->
                                entry.audience().equals(terms.admission().audience()))
                        .isPresent()) {
                    causes.putIfAbsent(pattern, ", because of " + terms.cause());
                }
            }
            verdict.problems().forEach(problem -> leftOut.add(claim.object() + ": " + problem.message()));
            if (claim.leftOut() != null) {
                claim.entries()
                        .forEach(entry -> leftOut.add(
                                entry + ", of " + claim.object() + ": " + claim.leftOut() + coverOf(entry)));
            }
        }
        List<String> open = new ArrayList<>();
        List<String> limited = new ArrayList<>();
        names.forEach((pattern, admission) -> {
            Audience audience = admission.audience();
            if (admission.admits() && audience.isEveryone()) {
                open.add(pattern.toString());
            } else if (admission.admits()) {
                limited.add(pattern + ": open to " + audience + causes.getOrDefault(pattern, ""));
            }
        });
        return Stream.of(
                        open.isEmpty() ? List.of("No name becomes public.") : list("These names become public:", open),
                        list("These names are kept to the LAN or to other sources:", limited),
                        list("These names are left out:", leftOut))
                .flatMap(List::stream)
                .toList();
    }

    private String coverOf(String entry) {
        return DomainPattern.parse(entry)
                .toOptional()
                .flatMap(names::match)
                .filter(match -> match.getValue().admits())
                .map(match -> ". Yet another object opens " + match.getKey() + " to "
                        + match.getValue().audience())
                .orElse("");
    }

    private static List<String> list(String heading, Collection<String> items) {
        return items.isEmpty()
                ? List.of()
                : Stream.concat(Stream.of(heading), items.stream().map(item -> "  " + item))
                        .toList();
    }

    /** A sentence for each object that has no host, and so would answer strangers under the names of others. */
    List<String> catchAlls() {
        Set<String> serveStrangers = new HashSet<>();
        names.forEach((pattern, admission) -> {
            if (admission.admits() && hasStrangers(admission.audience())) {
                serveStrangers.add(admission.destination().servers());
            }
        });
        List<String> found = new ArrayList<>();
        for (Verdict verdict : planning.verdicts()) {
            Claim claim = verdict.claim();
            Controller controller = claim.terms().controller();
            // The first public name may come at any time, so a controller that would take one counts too.
            boolean exposed = serveStrangers.contains(controller.name())
                    || (hasStrangers(controller.limit())
                            && spec.defaultAllowedSources().isEmpty());
            JsonNode object = objects.source(claim.object()).json();
            boolean meant = object.at("/metadata/annotations")
                    .path(Keys.EXPOSE)
                    .asText()
                    .equals("true");
            if (exposed && !meant && !claim.isSolver() && answersAnyHost(claim, object.path("spec"))) {
                found.add(
                        claim.object() + " has a rule without a host, so it would answer under every public name of its"
                                + " controller. Give the rule a host. If it is meant for everyone, annotate it with "
                                + Keys.EXPOSE
                                + "=true.");
            }
        }
        return found;
    }

    private static boolean hasStrangers(Audience audience) {
        return !audience.anywhere().minus(Lan.PRIVATE).isEmpty();
    }

    private boolean answersAnyHost(Claim claim, JsonNode rules) {
        return switch (claim.object().kind()) {
            case "Ingress" -> {
                String className =
                        IngressView.of((Ingress) objects.object(claim.object())).className();
                List<String> counted = spec.ingress().allClassNames();
                yield spec.ingress().enabled()
                        && (counted.isEmpty() || className.isEmpty() || counted.contains(className))
                        && (rules.path("rules").isEmpty()
                                ? rules.has("defaultBackend")
                                : rules.path("rules")
                                        .valueStream()
                                        .anyMatch(rule -> rule.has("http")
                                                && rule.path("host").asText().isEmpty()));
            }
            case "HTTPRoute", "GRPCRoute" ->
                claim.leftOut() == null
                        && claim.entries().isEmpty()
                        && !rules.findValues("backendRefs").isEmpty();
            // Traefik's chart has such a route for its dashboard, on an entry point that the edge does not send to.
            case "IngressRoute" ->
                (rules.path("entryPoints").isEmpty()
                                || rules.path("entryPoints")
                                        .valueStream()
                                        .anyMatch(name -> name.asText().matches("web|websecure|https?")))
                        && rules.path("routes")
                                .valueStream()
                                .anyMatch(route -> !route.path("match").asText().contains("Host"));
            default -> false;
        };
    }
}
