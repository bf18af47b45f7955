package dev.edgegateway.manifest;

import static dev.edgegateway.view.Kind.Trait.CLUSTER_SCOPED;
import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.view.Kind;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The gateways and the objects that their plans read, taken once from files or from a cluster. */
public final class Inventory {
    static final ObjectMapper JSON = new ObjectMapper();
    private static final KubernetesSerialization SERIALIZATION = new KubernetesSerialization(JSON, false);

    private static final String NAME_LABEL = "kubernetes.io/metadata.name";

    private record Entry(Kind<?> kind, HasMetadata object, Element source) {}

    private final Map<String, Entry> entries = new TreeMap<>();
    private final Set<Kind<?>> unread = new HashSet<>();

    Inventory() {}

    static boolean reads(String apiVersion, String kind) {
        return rowOf(apiVersion, kind).isPresent();
    }

    private static Optional<Kind<?>> rowOf(String apiVersion, String kind) {
        return Stream.concat(Stream.of(Kinds.EDGE_GATEWAY), Kinds.PLANNED.stream())
                .filter(row -> row.matches(apiVersion, kind))
                .findFirst();
    }

    /** Two groups may each have a kind of one name, and one object may be written in several versions. */
    private static String key(ObjectRef object) {
        return object + " " + object.apiVersion().replaceFirst("[^/]*$", "");
    }

    /** Notes that the account may not list a kind, so that a plan does not take it for empty. */
    void markUnread(Kind<?> kind) {
        unread.add(kind);
    }

    /** Adds an object of a kind that it {@link #reads}, and gives the different one of that name that it replaces. */
    Optional<Element> add(String apiVersion, String kind, Element source) throws BadInput {
        Kind<?> row = rowOf(apiVersion, kind).orElseThrow();
        ObjectNode json = source.json().deepCopy();
        json.put("apiVersion", apiVersion).put("kind", kind);
        dropNulls(json, "");
        ObjectNode metadata = json.withObjectProperty("metadata");
        if (row.is(CLUSTER_SCOPED)) {
            metadata.remove("namespace");
        } else if (metadata.path("namespace").asText().isEmpty()) {
            metadata.put("namespace", "default");
        }
        if (Kinds.GATEWAY_API_ROUTES.contains(row)
                && !metadata.has("uid")
                && json.at("/status/parents").isEmpty()) {
            assumeAccepted(json);
        }
        HasMetadata object;
        try {
            object = SERIALIZATION.convertValue(json, row.type());
        } catch (IllegalArgumentException e) {
            throw wrongType(source, e);
        }
        Entry before = entries.put(key(ObjectRef.of(object)), new Entry(row, object, source));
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
        result.unread.addAll(unread);
        for (Map.Entry<String, Entry> file : files.entries.entrySet()) {
            Entry live = entries.get(file.getKey());
            HasMetadata object = file.getValue().object();
            Element source = file.getValue().source();
            result.add(
                    object.getApiVersion(),
                    object.getKind(),
                    source.holding(ApplyPreview.apply(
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
        return Objects.requireNonNull(entries.get(key(object))).object();
    }

    public boolean hasNothingNamespaced() {
        return entries.values().stream().allMatch(entry -> entry.kind().is(CLUSTER_SCOPED));
    }

    public boolean has(ObjectRef object) {
        return entries.containsKey(key(object));
    }

    /** The gateways, in the order of their names. */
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
        return Objects.requireNonNull(entries.get(key(object))).source();
    }

    /** The namespaces that hold objects which decide on names, but whose own manifests are missing. */
    public List<String> assumedNamespaces() {
        Set<String> known =
                all(Namespace.class).map(one -> one.getMetadata().getName()).collect(toSet());
        return namespacesOf(Kind::decidesNames)
                .filter(name -> !known.contains(name))
                .sorted()
                .toList();
    }

    private Stream<String> namespacesOf(Predicate<Kind<?>> wanted) {
        return entries.values().stream()
                .filter(entry -> !entry.kind().is(CLUSTER_SCOPED) && wanted.test(entry.kind()))
                .map(entry -> entry.object().getMetadata().getNamespace())
                .distinct();
    }

    /** A namespace that is missing counts as just created: it has the label with its name, and no other. */
    public Snapshot snapshot(Map<String, Map<String, String>> configMaps) {
        Snapshot snapshot = Snapshot.EMPTY;
        for (Kind<?> kind : Kinds.PLANNED) {
            snapshot = withViews(unread.contains(kind) ? snapshot.withUnread(kind) : snapshot, kind);
        }
        Map<String, Map<String, String>> namespaces = new HashMap<>();
        namespacesOf(kind -> true).forEach(name -> namespaces.put(name, Map.of(NAME_LABEL, name)));
        snapshot.namespaces().forEach((name, given) -> {
            Map<String, String> labels = new HashMap<>(given);
            labels.put(NAME_LABEL, name);
            namespaces.put(name, labels);
        });
        return snapshot.with(Kinds.NAMESPACE, namespaces).with(Kinds.CONFIG_MAP, configMaps);
    }

    private <V> Snapshot withViews(Snapshot snapshot, Kind<V> kind) {
        return snapshot.with(
                kind,
                entries.values().stream()
                        .map(Entry::object)
                        .filter(object -> kind.matches(object.getApiVersion(), object.getKind()))
                        .map(kind::view)
                        .toList());
    }

    private <T> Stream<T> all(Class<T> type) {
        return entries.values().stream()
                .map(Entry::object)
                .filter(type::isInstance)
                .map(type::cast);
    }
}
