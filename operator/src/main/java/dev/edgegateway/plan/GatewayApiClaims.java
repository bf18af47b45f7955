package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.GatewayApiSpec;
import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Notice;
import dev.edgegateway.view.GatewayApiRouteView;
import dev.edgegateway.view.GatewayApiRouteView.ParentRef;
import dev.edgegateway.view.ParentView;
import dev.edgegateway.view.ParentView.Listener;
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
    private final Map<String, ParentView> known = new HashMap<>();
    private final Map<String, Map<String, String>> namespaces;

    GatewayApiClaims(GatewayApiSpec spec, List<ParentView> parents, Map<String, Map<String, String>> namespaces) {
        listed = spec.gateways().stream()
                .map(parent -> parent.namespace() + "/" + parent.name())
                .toList();
        parents.forEach(parent ->
                known.put(parent.ref().namespace() + "/" + parent.ref().name(), parent));
        this.namespaces = namespaces;
    }

    List<Notice> missingParents() {
        return listed.stream()
                .filter(key -> !known.containsKey(key))
                .map(key -> Notice.warning(
                        "GatewayNotFound",
                        "spec.gatewayApi lists Gateway " + key + ", which does not exist. Its routes admit nothing."))
                .toList();
    }

    /** One claim, and a second that is left out if only some of the route's hostnames suit its listeners. */
    List<Claim> of(GatewayApiRouteView attached) {
        List<String> wanted =
                attached.hostnames().stream().map(GatewayApiClaims::entry).toList();
        List<String> offered = attached.accepted().stream()
                .flatMap(parent -> listeners(attached, parent))
                .map(listener -> entry(listener.hostname()))
                .distinct()
                .toList();
        List<String> common = (wanted.isEmpty() ? List.of(ANY) : wanted)
                .stream()
                        .flatMap(name -> intersect(name, offered))
                        .filter(name -> !name.equals(ANY))
                        .distinct()
                        .toList();
        String leftOut = leftOut(attached, offered);
        if (leftOut != null) {
            return List.of(claim(attached, wanted.isEmpty() ? common : wanted, leftOut));
        }
        if (wanted.isEmpty() && common.isEmpty()) {
            return List.of(claim(attached, common, "neither it nor its listeners have a hostname"));
        }
        List<Claim> claims = new ArrayList<>();
        if (!common.isEmpty()) {
            claims.add(claim(attached, common, null));
        }
        List<String> ignored = wanted.stream()
                .filter(name -> intersect(name, offered).findAny().isEmpty())
                .toList();
        if (!ignored.isEmpty()) {
            claims.add(claim(attached, ignored, "no listener that it attaches to has a matching hostname"));
        }
        return claims;
    }

    private @Nullable String leftOut(GatewayApiRouteView attached, List<String> offered) {
        List<String> parents = attached.parents().stream()
                .map(GatewayApiClaims::key)
                .filter(listed::contains)
                .distinct()
                .toList();
        String named = "Gateway " + String.join(" or ", parents);
        if (parents.isEmpty()) {
            return "none of its parentRefs is in the gateway's gatewayApi.gateways";
        }
        if (!attached.exposed()) {
            return Claim.NOT_EXPOSED;
        }
        if (parents.stream().noneMatch(known::containsKey)) {
            return "there is no " + named;
        }
        if (attached.accepted().stream().map(GatewayApiClaims::key).noneMatch(parents::contains)) {
            return "its status does not say Accepted for " + named;
        }
        return offered.isEmpty() ? "no listener of " + named + " lets it attach" : null;
    }

    /** Accepted says only that some listener took the route, so which ones did has to be worked out. */
    private Stream<Listener> listeners(GatewayApiRouteView attached, ParentRef parent) {
        ParentView view = listed.contains(key(parent)) ? known.get(key(parent)) : null;
        return Stream.ofNullable(view)
                .flatMap(found -> found.listeners().stream())
                .filter(listener ->
                        parent.sectionName().isEmpty() || parent.sectionName().equals(listener.name()))
                .filter(listener -> parent.port() == 0 || parent.port() == listener.port())
                .filter(listener -> listener.kinds().contains(attached.ref().kind()))
                .filter(listener -> allows(listener, parent, attached.ref().namespace()));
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

    private static Claim claim(GatewayApiRouteView attached, List<String> entries, @Nullable String leftOut) {
        Admission admission =
                attached.solver() ? Admission.ACME : attached.plainHttp() ? Admission.PLAIN : Admission.HTTPS;
        // One without hostnames has only those of its listeners, which are not its own to keep off the edge.
        boolean hides =
                Claim.NOT_EXPOSED.equals(leftOut) && !attached.hostnames().isEmpty();
        return new Claim(
                attached.ref(), 0, entries, hides ? Admission.REFUSE : admission, leftOut, attached.mistakes());
    }

    private static String key(ParentRef parent) {
        return parent.namespace() + "/" + parent.name();
    }
}
