package dev.edgegateway.cli.init;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.PortRanges;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The gateway as it is to be: the one that the cluster has, if any, with this host and with what the options ask for. */
final class GatewayDraft {
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    private final InitRequest request;
    private final HostPlacement placement;
    private final ObjectNode spec;
    private final ObjectNode entry;
    /** Each item completes the words "to have". */
    private final List<String> changes = new ArrayList<>();

    GatewayDraft(InitRequest request, HostPlacement placement, SshAddress address) {
        this.request = request;
        this.placement = placement;
        spec = placement
                .gateway()
                .map(present -> present.path("spec").<ObjectNode>deepCopy())
                .orElseGet(JSON::objectNode);
        ArrayNode hosts = spec.withArrayProperty("hosts");
        entry = hosts.valueStream()
                .filter(candidate -> candidate.path("name").asText().equals(placement.hostName()))
                .map(ObjectNode.class::cast)
                .findFirst()
                .orElseGet(hosts::addObject);
        if (!placement.entry().map(HostPlacement::addressOf).equals(Optional.of(address))) {
            place(address);
        }
        replace(entry, "publicAddresses", request.publicAddresses());
        replace(spec, "defaultAllowedSources", request.defaultAllowedSources());
        addServicePorts();
    }

    /** The caller may add to the spec of a new gateway. */
    ObjectNode spec() {
        return spec;
    }

    String name() {
        return placement.gatewayName();
    }

    ObjectNode manifest() {
        return manifestOf(spec);
    }

    /** The gateway as the cluster has it now, in the same form. */
    Optional<ObjectNode> formerManifest() {
        return placement.gateway().map(present -> manifestOf(present.path("spec")));
    }

    private ObjectNode manifestOf(JsonNode content) {
        ObjectNode gateway = JSON.objectNode()
                .put("apiVersion", Keys.GROUP + "/" + Keys.VERSION)
                .put("kind", "EdgeGateway");
        gateway.putObject("metadata").put("name", name());
        return gateway.set("spec", content.deepCopy());
    }

    /** Words that follow "to have", or nothing if the cluster's gateway is as it should be. */
    Optional<String> changes() {
        return changes.isEmpty() ? Optional.empty() : Optional.of(String.join(", and ", changes));
    }

    /** Whether it differs from the cluster's gateway in who may reach the names. */
    boolean changesAudiences() {
        return placement
                .gateway()
                .filter(present -> present.at("/spec/defaultAllowedSources").equals(spec.path("defaultAllowedSources")))
                .isEmpty();
    }

    Optional<Step> step() {
        if (placement.gateway().isEmpty()) {
            return changes()
                    .map(words -> new Step.CreateGateway(
                            "Create the EdgeGateway " + name() + " with " + words + ".", manifest()));
        }
        JsonNode before = placement.gateway().get().path("spec");
        ArrayNode patch = JSON.arrayNode();
        spec.forEachEntry((field, value) -> {
            if (!value.equals(before.get(field))) {
                if (before.has(field)) {
                    patch.addObject()
                            .put("op", "test")
                            .put("path", "/spec/" + field)
                            .set("value", before.get(field));
                }
                patch.addObject().put("op", "add").put("path", "/spec/" + field).set("value", value);
            }
        });
        return changes()
                .map(words -> new Step.PatchGateway(
                        "Change the EdgeGateway " + name() + " to have " + words + ".", name(), patch));
    }

    /** What the user still has to see to. */
    List<String> advice(HostSurvey host) {
        List<String> advice = new ArrayList<>();
        boolean behindRouter = host.addresses().stream().noneMatch(address -> !address.isV6() && Lan.isPublic(address));
        if (behindRouter && entry.path("publicAddresses").isEmpty() && changes().isPresent()) {
            advice.add(
                    "The host has no public IPv4 address, so it is behind a router, which must forward the edge's ports"
                            + " to it. For the status of Services and Ingresses, give the router's address or DNS name with"
                            + " --public-address.");
        }
        PortRanges unused = request.udpPorts().minus(servicePorts());
        if (!unused.isEmpty()) {
            advice.add("No Service gets the ports " + unused
                    + " until the gateway allows them too, as --service-ports makes it.");
        }
        return advice;
    }

    private void place(SshAddress address) {
        entry.put("name", placement.hostName()).put("address", address.host());
        if (entry.has("port") || address.portOrDefault() != SshAddress.DEFAULT_PORT) {
            entry.put("port", address.portOrDefault());
        }
        entry.put("user", HostPlacement.USER).put("secretName", placement.secretName());
        changes.add("the host " + placement.hostName() + " at " + address);
    }

    private void replace(ObjectNode owner, String field, List<String> wanted) {
        if (!wanted.isEmpty() && !wanted.equals(texts(owner.path(field)))) {
            wanted.forEach(owner.putArray(field)::add);
            changes.add("the " + field + " " + String.join(",", wanted));
        }
    }

    private void addServicePorts() {
        PortRanges missing = request.servicePorts().minus(servicePorts());
        if (!missing.isEmpty()) {
            missing.ranges().forEach(range -> spec.withArray("/services/ports").add(range.toString()));
            changes.add("the ports " + missing + " for Services");
        }
    }

    private PortRanges servicePorts() {
        return HostSurvey.ports(texts(spec.at("/services/ports")));
    }

    private static List<String> texts(JsonNode list) {
        return list.valueStream().map(JsonNode::asText).toList();
    }
}
