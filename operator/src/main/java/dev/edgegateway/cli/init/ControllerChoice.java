package dev.edgegateway.cli.init;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.cli.init.Entrance.Purpose;
import dev.edgegateway.cli.init.InitChecks.ProxySupport;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Problem;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes into a new gateway which classes and Gateways count, where their names go, and whom each of them is for. */
final class ControllerChoice {
    private final ClusterSurvey cluster;
    private final ObjectNode spec;
    private final EntranceSearch search;
    private final Map<Entrance, Purpose> purposes = new LinkedHashMap<>();
    private final Map<IngressController, ProxySupport> proxies = new LinkedHashMap<>();
    private final List<String> findings = new ArrayList<>();

    private ControllerChoice(ClusterSurvey cluster, ObjectNode spec) {
        this.cluster = cluster;
        this.spec = spec;
        search = new EntranceSearch(cluster);
    }

    /**
     * Writes the choice into the spec, and gives what the user should check about it.
     *
     * @param publicOnes the classes and Gateways that the user calls public, or none to go by their names
     */
    static List<String> choose(ClusterSurvey cluster, List<String> publicOnes, InitChecks checks, ObjectNode spec)
            throws BadInput {
        ControllerChoice choice = new ControllerChoice(cluster, spec);
        choice.findPurposes(publicOnes);
        IngressController widest = choice.widest();
        choice.leaveOutUnreachable(widest);
        choice.writeWorkers(widest);
        choice.writeProxyProtocol(widest, checks);
        choice.writeEntrances(widest);
        choice.writePublishing();
        return choice.findings;
    }

    private void findPurposes(List<String> publicOnes) throws BadInput {
        List<Entrance> all = search.entrances();
        List<String> names = all.stream().map(Entrance::name).toList();
        for (String name : publicOnes) {
            if (!names.contains(name)) {
                throw new BadInput(
                        "--public-controller " + Problem.quote(name) + " is not among the ingress classes and"
                                + " Gateways that the edge can send to, which are " + names + ".");
            }
        }
        for (Entrance one : all) {
            Purpose given = publicOnes.contains(one.name()) ? Purpose.PUBLIC : Purpose.PRIVATE;
            purposes.put(one, publicOnes.isEmpty() ? one.purposeAmong(all) : given);
        }
    }

    private IngressController widest() throws BadInput {
        return purposes.entrySet().stream()
                .min(Map.Entry.comparingByValue())
                .map(widest -> widest.getKey().controller())
                .or(() -> search.controllers().stream().findFirst())
                .orElseThrow(
                        () -> new BadInput(withoutPorts(Problem.some(search.unreachable())) + " Then run this again."));
    }

    private void leaveOutUnreachable(IngressController widest) {
        search.unreachable().forEach(gateway -> findings.add("Left out, since " + withoutPorts(gateway)));
        for (Entrance one : List.copyOf(purposes.keySet())) {
            if (!one.controller().isService() && !one.controller().equals(widest)) {
                purposes.remove(one);
                findings.add(
                        "The " + one + " is left out, since " + one.controller() + " has no Service with NodePorts.");
            }
        }
    }

    private static String withoutPorts(String gateway) {
        return "the Gateway " + gateway
                + " has no Service with a NodePort for port 80 or 443. Have its implementation make"
                + " one of the type NodePort or LoadBalancer.";
    }

    private void writeWorkers(IngressController widest) {
        if (widest.equals(IngressController.ASSUMED)) {
            findings.add("Found no ingress controller and no Gateway, so assumed a controller that will have " + widest
                    + ". For other ports, set workers.service in the gateway.");
        } else if (widest.isService()) {
            widest.writeServiceTo(spec.withObjectProperty("workers"));
        } else {
            spec.withObjectProperty("http").put("targetPort", 80);
            spec.withObjectProperty("https").put("targetPort", widest.httpsPort());
        }
    }

    private void writeProxyProtocol(IngressController widest, InitChecks checks) throws BadInput {
        for (Entrance one : purposes.keySet()) {
            if (!proxies.containsKey(one.controller())) {
                ProxySupport seen = checks.proxySupport(one);
                boolean declared =
                        seen == ProxySupport.UNKNOWN && one.controller().declaresProxyProtocol();
                proxies.put(one.controller(), declared ? ProxySupport.ON_HTTPS : seen);
            }
        }
        if (takesProxy(widest)) {
            spec.withObjectProperty("https").put("proxyProtocol", "V2");
        }
        // One setting holds for port 80 of all controllers that get the header, so the widest has the last word.
        if (proxies.get(widest) == ProxySupport.ON_BOTH
                || (takesProxy(widest)
                        && proxies.containsValue(ProxySupport.ON_BOTH)
                        && !proxies.containsValue(ProxySupport.ON_HTTPS))) {
            spec.withObjectProperty("http").put("proxyProtocol", "V2");
        }
        proxies.forEach((controller, support) -> findings.add(proxyFinding(controller, support)));
    }

    private String proxyFinding(IngressController controller, ProxySupport support) {
        String guide = " See docs/guides/client-addresses.md.";
        if (!takesProxy(controller)) {
            return "Applications behind " + controller + " will see the edge's address, since it "
                    + (support == ProxySupport.UNKNOWN
                            ? "did not answer from the host."
                            : "does not take the PROXY protocol.")
                    + guide;
        }
        return "The PROXY protocol is on for " + controller
                + ". Applications see the client's address if it trusts the host's."
                + (controller.seesTheEdge() ? "" : " For that, it also needs externalTrafficPolicy: Local.")
                + (support
                                == (spec.at("/http/proxyProtocol").isTextual()
                                        ? ProxySupport.ON_HTTPS
                                        : ProxySupport.ON_BOTH)
                        ? " Its port 80 fails until all controllers agree about the header there." + guide
                        : "");
    }

    private boolean takesProxy(IngressController controller) {
        ProxySupport support = proxies.get(controller);
        return support != null && support != ProxySupport.UNKNOWN && support != ProxySupport.REFUSED;
    }

    private void writeEntrances(IngressController widest) {
        List<Entrance> classes = classes();
        boolean plain = classes.stream()
                .allMatch(one -> one.controller().equals(widest) && purposes.get(one) == Purpose.PUBLIC);
        purposes.forEach((one, purpose) -> {
            // A limit on one item of a Service holds for all its names, unless another item of it has none.
            if (plain
                    && !one.isGateway()
                    && !purposes.containsValue(Purpose.PRIVATE)
                    && !purposes.containsValue(Purpose.UNCLEAR)) {
                spec.withArray("/ingress/classNames").add(one.name());
            } else {
                writeItem(one, purpose, widest);
            }
            findings.add("The " + one + " goes to " + one.controller() + ", and is "
                    + switch (purpose) {
                        case PUBLIC -> "public.";
                        case PRIVATE -> "for the LAN.";
                        case UNCLEAR ->
                            "for the LAN, since nothing says that it is public. If it is, give --public-controller "
                                    + one.name() + ".";
                    });
        });
        if (classes.isEmpty() && !purposes.isEmpty()) {
            spec.withObjectProperty("ingress").put("enabled", false);
        } else if (!classes.isEmpty() && plain && !search.hasDefaultClass()) {
            // The only controller is the one that an Ingress without a class can mean.
            spec.withArray("/ingress/classNames").add("");
        }
    }

    private void writeItem(Entrance one, Purpose purpose, IngressController widest) {
        ObjectNode item = spec.withArray(one.isGateway() ? "/gatewayApi/gateways" : "/ingress/classes")
                .addObject();
        String[] parts = one.name().split("/", 2);
        if (one.isGateway()) {
            item.put("namespace", parts[0]);
        }
        item.put("name", parts[parts.length - 1]);
        if (one.controller().isService()) {
            one.controller().writeServiceTo(item);
        }
        if (purpose != Purpose.PUBLIC) {
            item.putArray("allowedSources").add(Audience.LAN_WORD);
        }
        if (takesProxy(one.controller()) != takesProxy(widest)) {
            item.put("proxyProtocol", takesProxy(one.controller()) ? "V2" : "None");
        }
    }

    /** Two writers would erase each other's addresses, so the operator writes them only if no controller does. */
    private void writePublishing() {
        List<String> names = classes().stream().map(Entrance::name).toList();
        boolean anyHasAddress = cluster.all("Ingress").stream()
                .filter(ingress -> !ingress.at("/status/loadBalancer/ingress").isEmpty())
                .map(ingress -> ingress.at("/spec/ingressClassName").asText())
                .anyMatch(name -> name.isEmpty() || names.contains(name));
        if (!names.isEmpty()
                && !anyHasAddress
                && classes().stream().noneMatch(one -> one.controller().writesIngressStatus())) {
            spec.withObjectProperty("ingress").put("publishAddress", true);
            findings.add("No controller writes an address into the status of Ingresses, so the operator will.");
        }
    }

    private List<Entrance> classes() {
        return purposes.keySet().stream().filter(one -> !one.isGateway()).toList();
    }
}
