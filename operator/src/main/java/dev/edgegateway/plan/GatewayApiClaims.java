package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.GatewayApiSpec;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Notice;
import dev.edgegateway.view.GatewayApiRouteView;
import dev.edgegateway.view.GatewayApiRouteView.ParentRef;
import dev.edgegateway.view.ParentView;
import dev.edgegateway.view.ParentView.Listener;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The claims of Gateway API's routes: their hostnames, intersected with those of the listeners that they attach to. */
final class GatewayApiClaims {
    /** No hostname, which matches any. */
    private static final String ANY = "";

    private final NameRules rules;
    private final List<String> listed;
    private final Map<String, ParentView> gateways = new HashMap<>();
    private final Map<String, ParentView> listenerSets = new HashMap<>();

    GatewayApiClaims(NameRules rules) {
        this.rules = rules;
        listed = rules.spec().gatewayApi().gateways().stream()
                .map(GatewayApiSpec.Reference::key)
                .toList();
        rules.parents().forEach(parent -> tableOf(parent.ref().kind()).put(parent.key(), parent));
    }

    private Map<String, ParentView> tableOf(String kind) {
        return kind.equals("Gateway") ? gateways : listenerSets;
    }

    List<Notice> missingParents() {
        return listed.stream()
                .filter(key -> !gateways.containsKey(key))
                .map(key -> Notice.warning(
                        "GatewayNotFound",
                        "spec.gatewayApi lists Gateway " + key + ", which does not exist. Its routes admit nothing."))
                .toList();
    }

    /** One claim, and a second that is left out if only some of the route's hostnames suit its listeners. */
    List<Claim> of(GatewayApiRouteView route) {
        List<String> wanted =
                route.hostnames().stream().map(GatewayApiClaims::entry).toList();
        List<String> offered = new ArrayList<>();
        Map<String, ClaimTerms> common = new LinkedHashMap<>();
        for (ParentRef parent : route.accepted()) {
            List<String> own = listeners(route, parent)
                    .map(listener -> entry(listener.hostname()))
                    .toList();
            offered.addAll(own);
            ClaimTerms terms = terms(route, rules.controllers().ofGateway(gatewayOf(parent)));
            (wanted.isEmpty() ? List.of(ANY) : wanted)
                    .stream()
                            .flatMap(name -> intersect(name, own))
                            .filter(name -> !name.equals(ANY))
                            .forEach(name -> common.merge(name, forName(terms, name), ClaimTerms::or));
        }
        String leftOut = leftOut(route, offered);
        if (leftOut != null) {
            return List.of(leftOut(route, wanted.isEmpty() ? List.copyOf(common.keySet()) : wanted, leftOut));
        }
        if (wanted.isEmpty() && common.isEmpty()) {
            return List.of(leftOut(route, wanted, "neither it nor its listeners have a hostname"));
        }
        List<Claim> claims = new ArrayList<>();
        if (!common.isEmpty()) {
            claims.add(claim(route, common));
        }
        List<String> ignored = wanted.stream()
                .filter(name -> intersect(name, offered).findAny().isEmpty())
                .toList();
        if (!ignored.isEmpty() && claims.stream().allMatch(claim -> claim.leftOut() == null)) {
            claims.add(leftOut(route, ignored, "no listener that it attaches to has a matching hostname"));
        }
        return claims;
    }

    private ClaimTerms terms(GatewayApiRouteView route, Controller controller) {
        return (route.middlewares().isEmpty() ? List.of(List.<String>of()) : route.middlewares())
                .stream()
                        .map(ids -> rules.terms(controller, route.solver(), route.exposure(), ids, Audience.EVERYONE))
                        .reduce(ClaimTerms::or)
                        .orElseThrow();
    }

    private static ClaimTerms forName(ClaimTerms terms, String name) {
        return DomainPattern.parse(name).toOptional().map(terms::forName).orElse(terms);
    }

    private Claim claim(GatewayApiRouteView route, Map<String, ClaimTerms> names) {
        ClaimTerms general = names.values().iterator().next();
        Map<DomainPattern, ClaimTerms> exceptions = new HashMap<>();
        names.forEach((name, terms) -> DomainPattern.parse(name)
                .toOptional()
                .filter(pattern -> !terms.equals(general))
                .ifPresent(pattern -> exceptions.put(pattern, terms)));
        Claim claim =
                NameRules.claim(route.ref(), List.copyOf(names.keySet()), general, exceptions, null, route.exposure());
        return claim.leftOut() != null && route.hostnames().isEmpty()
                ? leftOut(route, claim.entries(), claim.leftOut())
                : claim;
    }

    /** A route without hostnames has only those of its listeners, which are not its own to limit. */
    private Claim leftOut(GatewayApiRouteView route, List<String> entries, String why) {
        Controller controller = rules.controllers().standard();
        ClaimTerms terms = route.hostnames().isEmpty()
                ? ClaimTerms.of(Vote.Role.SERVES, controller, false, ClaimTerms.UNLIMITED)
                : terms(route, controller);
        return new Claim(
                route.ref(),
                0,
                entries,
                terms,
                Map.of(),
                why,
                route.exposure().mistakes(),
                route.exposure().samplePath());
    }

    private @Nullable String leftOut(GatewayApiRouteView route, List<String> offered) {
        List<String> parents = route.parents().stream()
                .map(this::gatewayOf)
                .filter(listed::contains)
                .distinct()
                .toList();
        String named = "Gateway " + String.join(" or ", parents);
        if (parents.isEmpty()) {
            return "none of its parentRefs is in the gateway's gatewayApi.gateways";
        }
        if (parents.stream().noneMatch(gateways::containsKey)) {
            return "there is no " + named;
        }
        if (route.accepted().stream().map(this::gatewayOf).noneMatch(parents::contains)) {
            return "its status does not say Accepted for " + named;
        }
        return offered.isEmpty() ? "no listener of " + named + " lets it attach" : null;
    }

    /** The Gateway that a reference leads to, directly or through a ListenerSet. It is empty if that set is unknown. */
    private String gatewayOf(ParentRef parent) {
        ParentView set = listenerSets.get(parent.key());
        return parent.kind().equals("Gateway") ? parent.key() : set == null ? "" : set.gateway();
    }

    /** Accepted says only that some listener took the route, so which ones did has to be worked out. */
    private Stream<Listener> listeners(GatewayApiRouteView route, ParentRef parent) {
        ParentView gateway = listed.contains(gatewayOf(parent)) ? gateways.get(gatewayOf(parent)) : null;
        ParentView view = tableOf(parent.kind()).get(parent.key());
        if (gateway == null
                || view == null
                || !(view.equals(gateway)
                        || gateway.listenerSets().include(parent.namespace(), gateway, rules.namespaces()))) {
            return Stream.empty();
        }
        return view.listeners().stream()
                .filter(listener ->
                        parent.sectionName().isEmpty() || parent.sectionName().equals(listener.name()))
                .filter(listener -> parent.port() == 0 || parent.port() == listener.port())
                .filter(listener -> listener.kinds().contains(route.ref().kind()))
                .filter(listener -> listener.routes().include(route.ref().namespace(), view, rules.namespaces()));
    }

    /** Two hostnames have nothing in common, or all of the narrower one. */
    private static Stream<String> intersect(String name, List<String> offered) {
        return offered.stream()
                .filter(other -> covers(other, name) || covers(name, other))
                .map(other -> covers(other, name) ? name : other);
    }

    private static boolean covers(String wide, String narrow) {
        return wide.equals(ANY) || wide.equals(narrow) || (wide.startsWith(".") && narrow.endsWith(wide));
    }

    /** Gateway API's wildcard matches at any depth, as our leading dot does. */
    private static String entry(String hostname) {
        return (hostname.startsWith("*.") ? hostname.substring(1) : hostname).toLowerCase(Locale.ROOT);
    }
}
