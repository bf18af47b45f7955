package dev.edgegateway.manifest;

import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.api.v1alpha1.AllowedDomain;
import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.view.ApiServersView;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.GatewayApiKind;
import dev.edgegateway.view.GatewayApiRouteView;
import dev.edgegateway.view.IngressClassView;
import dev.edgegateway.view.IngressView;
import dev.edgegateway.view.NodeView;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.ParentView;
import dev.edgegateway.view.ServiceView;
import dev.edgegateway.view.Snapshot;
import dev.edgegateway.view.TraefikView;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The gateways and the objects that their plans read, taken once from files or from a cluster. */
public final class Inventory {
    static final ObjectMapper JSON = new ObjectMapper();
    private static final KubernetesSerialization SERIALIZATION = new KubernetesSerialization(JSON, false);
    private static final Map<String, Class<? extends HasMetadata>> TYPES = Map.of(
            Keys.GROUP + "/" + Keys.VERSION + " EdgeGateway",
            EdgeGateway.class,
            Keys.GROUP + "/" + Keys.VERSION + " AllowedDomain",
            AllowedDomain.class,
            "networking.k8s.io/v1 Ingress",
            Ingress.class,
            "v1 Node",
            Node.class,
            "v1 Namespace",
            Namespace.class,
            "v1 ConfigMap",
            ConfigMap.class);
    private static final String TRAEFIK = TraefikView.GROUP + "/" + TraefikView.VERSION;

    /** They are read leniently, since a fault in one that no plan uses must not fail a command. */
    private static final Set<String> EXTRAS =
            Set.of("v1 Service", "networking.k8s.io/v1 IngressClass", "discovery.k8s.io/v1 EndpointSlice");

    private static final Set<String> CLUSTER_SCOPED = Set.of("EdgeGateway", "Node", "Namespace", "IngressClass");
    private static final String NAME_LABEL = "kubernetes.io/metadata.name";

    private record Entry(HasMetadata object, Element source) {}

    private final Map<String, Entry> entries = new TreeMap<>();

    Inventory() {}

    static boolean reads(String apiVersion, String kind) {
        return typeOf(apiVersion, kind).isPresent();
    }

    private static Optional<Class<? extends HasMetadata>> typeOf(String apiVersion, String kind) {
        boolean gatewayApi = apiVersion.startsWith(GatewayApiKind.GROUP + "/")
                && Arrays.stream(GatewayApiKind.values())
                        .anyMatch(known -> known.kind().equals(kind));
        boolean extra = EXTRAS.contains(apiVersion + " " + kind)
                || (apiVersion.equals(TRAEFIK) && TraefikView.KINDS.contains(kind));
        return Optional.ofNullable(
                gatewayApi || extra ? GenericKubernetesResource.class : TYPES.get(apiVersion + " " + kind));
    }

    /** Adds an object of a kind that it {@link #reads}, and gives the different one of that name that it replaces. */
    Optional<Element> add(String apiVersion, String kind, Element source) throws BadInput {
        ObjectNode json = source.json().deepCopy();
        json.put("apiVersion", apiVersion).put("kind", kind);
        dropNulls(json, "");
        ObjectNode metadata = json.withObjectProperty("metadata");
        if (CLUSTER_SCOPED.contains(kind)) {
            metadata.remove("namespace");
        } else if (metadata.path("namespace").asText().isEmpty()) {
            metadata.put("namespace", "default");
        }
        if (kind.endsWith("Route")
                && !metadata.has("uid")
                && json.at("/status/parents").isEmpty()) {
            assumeAccepted(json);
        }
        HasMetadata object;
        try {
            object = SERIALIZATION.convertValue(json, typeOf(apiVersion, kind).orElseThrow());
        } catch (IllegalArgumentException e) {
            throw wrongType(source, e);
        }
        Entry before = entries.put(ObjectRef.of(object).toString(), new Entry(object, source));
        return Optional.ofNullable(before)
                .map(Entry::source)
                .filter(other -> !other.json().equals(source.json()));
    }

    /** As the API server does, except in a template's variables, which it stores as they are. */
    private static void dropNulls(JsonNode json, String key) {
        if (key.equals("vars")) {
            return;
        }
        json.properties().forEach(field -> dropNulls(field.getValue(), field.getKey()));
        if (json.isArray()) {
            json.forEach(item -> dropNulls(item, ""));
        }
        for (var children = json.elements(); children.hasNext(); ) {
            if (children.next().isNull()) {
                children.remove();
            }
        }
    }

    /** A route that no cluster has seen has no status yet. The planner still checks that it suits the listeners. */
    private static void assumeAccepted(ObjectNode route) {
        var parents = route.putObject("status").putArray("parents");
        for (JsonNode parent : route.at("/spec/parentRefs")) {
            ObjectNode status = parents.addObject().set("parentRef", parent);
            status.putArray("conditions").addObject().put("type", "Accepted").put("status", "True");
        }
    }

    private static BadInput wrongType(Element source, IllegalArgumentException e) {
        Element at = source;
        StringBuilder path = new StringBuilder();
        if (e.getCause() instanceof JsonMappingException mapping) {
            for (JsonMappingException.Reference step : mapping.getPath()) {
                String field = step.getFieldName();
                if (field != null) {
                    at = at.get(field);
                    path.append(path.isEmpty() ? "" : ".").append(field);
                } else if (step.getIndex() >= 0 && step.getIndex() < at.items().size()) {
                    at = at.items().get(step.getIndex());
                    path.append('[').append(step.getIndex()).append(']');
                }
            }
        }
        return new BadInput(at.place() + ": " + (path.isEmpty() ? "a field" : path) + " has the wrong type");
    }

    /** These objects as they would be once those of the files were applied. */
    public Inventory overlaidWith(Inventory files) throws BadInput {
        Inventory result = new Inventory();
        result.entries.putAll(entries);
        for (Map.Entry<String, Entry> file : files.entries.entrySet()) {
            Entry live = entries.get(file.getKey());
            HasMetadata object = file.getValue().object();
            Element source = file.getValue().source();
            result.add(
                    object.getApiVersion(),
                    object.getKind(),
                    source.holding(Overlay.apply(
                            object.getKind(),
                            live == null ? null : live.source().json(),
                            source.json())));
        }
        return result;
    }

    void removeGateways(Predicate<EdgeGatewaySpec> unwanted) {
        entries.values()
                .removeIf(entry -> entry.object() instanceof EdgeGateway gateway && unwanted.test(gateway.getSpec()));
    }

    public HasMetadata object(ObjectRef object) {
        return Objects.requireNonNull(entries.get(object.toString())).object();
    }

    public boolean hasNothingNamespaced() {
        return all(HasMetadata.class).allMatch(object -> CLUSTER_SCOPED.contains(object.getKind()));
    }

    public boolean has(ObjectRef object) {
        return entries.containsKey(object.toString());
    }

    /** By name. */
    public List<EdgeGateway> gateways() {
        return all(EdgeGateway.class).toList();
    }

    public List<ConfigMap> configMaps() {
        return all(ConfigMap.class).toList();
    }

    public List<GenericKubernetesResource> services() {
        return all(GenericKubernetesResource.class)
                .filter(object -> object.getKind().equals("Service"))
                .toList();
    }

    /** Where the object was read. */
    public Element source(ObjectRef object) {
        return Objects.requireNonNull(entries.get(object.toString())).source();
    }

    /** The namespaces that hold objects which admit names, but whose own manifests are missing. */
    public List<String> assumedNamespaces() {
        return entries.values().stream()
                .map(Entry::object)
                .filter(object -> !(object instanceof ConfigMap)
                        && !EXTRAS.contains(object.getApiVersion() + " " + object.getKind()))
                .map(object -> ObjectRef.of(object).namespace())
                .filter(name -> !name.isEmpty() && !entries.containsKey("Namespace " + name))
                .distinct()
                .sorted()
                .toList();
    }

    /** A namespace that is missing counts as just created: it has the label with its name, and no other. */
    public Snapshot snapshot(Map<String, Map<String, String>> configMaps) {
        Map<String, Map<String, String>> namespaces = new HashMap<>();
        services().stream()
                .map(service -> service.getMetadata().getNamespace())
                .forEach(name -> namespaces.put(name, Map.of(NAME_LABEL, name)));
        assumedNamespaces().forEach(name -> namespaces.put(name, Map.of(NAME_LABEL, name)));
        all(Namespace.class).map(Namespace::getMetadata).forEach(metadata -> {
            Map<String, String> labels = new HashMap<>(metadata.getLabels());
            labels.put(NAME_LABEL, metadata.getName());
            namespaces.put(metadata.getName(), labels);
        });
        return new Snapshot(
                views(AllowedDomain.class, DomainsView::of),
                views(Ingress.class, IngressView::of),
                views(List.of(GatewayApiKind.GATEWAY.kind()), ParentView::of),
                views(
                        Stream.of(GatewayApiKind.values())
                                .filter(kind -> kind != GatewayApiKind.GATEWAY)
                                .map(GatewayApiKind::kind)
                                .toList(),
                        GatewayApiRouteView::of),
                views(Node.class, NodeView::of),
                namespaces,
                configMaps,
                new Snapshot.Extras(
                        views(List.of("IngressClass"), IngressClassView::of),
                        views(List.of("Service"), ServiceView::of),
                        views(List.of("EndpointSlice"), ApiServersView::of),
                        views(TraefikView.KINDS, TraefikView::of)),
                List.of());
    }

    private <V> List<V> views(List<String> kinds, Function<GenericKubernetesResource, V> view) {
        return all(GenericKubernetesResource.class)
                .filter(object -> kinds.contains(object.getKind()))
                .map(view)
                .toList();
    }

    private <T, V> List<V> views(Class<T> type, Function<T, V> view) {
        return all(type).map(view).toList();
    }

    private <T> Stream<T> all(Class<T> type) {
        return entries.values().stream()
                .map(Entry::object)
                .filter(type::isInstance)
                .map(type::cast);
    }
}
