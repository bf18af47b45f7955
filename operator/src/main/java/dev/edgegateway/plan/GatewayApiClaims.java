package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.GatewayApiSpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Notice;
import dev.edgegateway.view.GatewayApiRouteView;
import dev.edgegateway.view.GatewayApiRouteView.ParentRef;
import dev.edgegateway.view.ParentView;
import dev.edgegateway.view.ParentView.Listener;
import dev.edgegateway.view.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The claims of Gateway API's routes: their hostnames, intersected with those of the listeners that they attach to. */
final class GatewayApiClaims {
    /** No hostname, which matches any. */
    private static final String ANY = "";

    private final List<String> listed;
    private final Map<String, ParentView> gateways = new HashMap<>();
    private final Map<String, Map<String, String>> namespaces;

    GatewayApiClaims(GatewayApiSpec spec, Snapshot snapshot) {
        listed = spec.gateways().stream()
                .map(gateway -> gateway.namespace() + "/" + gateway.name())
                .toList();
        snapshot.parents()
                .forEach(gateway -> gateways.put(
                        gateway.ref().namespace() + "/" + gateway.ref().name(), gateway));
        namespaces = snapshot.namespaces();
    }

    List<Notice> missingGateways() {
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
        List<String> offered = route.accepted().stream()
                .flatMap(parent -> listeners(route, parent))
                .map(listener -> entry(listener.hostname()))
                .distinct()
                .toList();
        List<String> common = (wanted.isEmpty() ? List.of(ANY) : wanted)
                .stream()
                        .flatMap(name -> intersect(name, offered))
                        .filter(name -> !name.equals(ANY))
                        .distinct()
                        .toList();
        String leftOut = leftOut(route, offered);
        if (leftOut != null) {
            return List.of(claim(route, wanted.isEmpty() ? common : wanted, leftOut));
        }
        if (wanted.isEmpty() && common.isEmpty()) {
            return List.of(claim(route, common, "neither it nor its listeners have a hostname"));
        }
        List<Claim> claims = new ArrayList<>();
        if (!common.isEmpty()) {
            claims.add(claim(route, common, null));
        }
        List<String> ignored = wanted.stream()
                .filter(name -> intersect(name, offered).findAny().isEmpty())
                .toList();
        if (!ignored.isEmpty()) {
            claims.add(claim(route, ignored, "no listener that it attaches to has a matching hostname"));
        }
        return claims;
    }

    private @Nullable String leftOut(GatewayApiRouteView route, List<String> offered) {
        List<String> parents = route.parents().stream()
                .map(GatewayApiClaims::key)
                .filter(listed::contains)
                .distinct()
                .toList();
        String gateway = "Gateway " + String.join(" or ", parents);
        if (parents.isEmpty()) {
            return "none of its parentRefs is in the gateway's gatewayApi.gateways";
        }
        if (!route.exposed()) {
            return "its annotation " + Keys.EXPOSE + " is not \"true\"";
        }
        if (parents.stream().noneMatch(gateways::containsKey)) {
            return "there is no " + gateway;
        }
        if (route.accepted().stream().map(GatewayApiClaims::key).noneMatch(parents::contains)) {
            return "its status does not say Accepted for " + gateway;
        }
        return offered.isEmpty() ? "no listener of " + gateway + " lets it attach" : null;
    }

    /** Accepted says only that some listener took the route, so which ones did has to be worked out. */
    private Stream<Listener> listeners(GatewayApiRouteView route, ParentRef parent) {
        ParentView gateway = listed.contains(key(parent)) ? gateways.get(key(parent)) : null;
        return Stream.ofNullable(gateway)
                .flatMap(found -> found.listeners().stream())
                .filter(listener ->
                        parent.sectionName().isEmpty() || parent.sectionName().equals(listener.name()))
                .filter(listener -> parent.port() == 0 || parent.port() == listener.port())
                .filter(listener -> listener.kinds().contains(route.ref().kind()))
                .filter(listener -> allows(listener, parent, route.ref().namespace()));
    }

    private boolean allows(Listener listener, ParentRef parent, String namespace) {
        Selector selector = listener.selector();
        Map<String, String> labels = namespaces.get(namespace);
        return switch (listener.from()) {
            case "All" -> true;
            case "Same" -> namespace.equals(parent.namespace());
            case "Selector" -> selector != null && labels != null && selector.matches(labels);
            default -> false;
        };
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

    private static Claim claim(GatewayApiRouteView route, List<String> entries, @Nullable String leftOut) {
        Admission admission = route.solver() ? Admission.ACME : route.plainHttp() ? Admission.PLAIN : Admission.HTTPS;
        return new Claim(route.ref(), 0, entries, admission, leftOut);
    }

    private static String key(ParentRef parent) {
        return parent.namespace() + "/" + parent.name();
    }
}
