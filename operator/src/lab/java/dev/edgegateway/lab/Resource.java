package dev.edgegateway.lab;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.client.dsl.FieldValidateable.Validation;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** One object in the cluster: a way to change it, and to wait for what the operator says about it. */
public final class Resource {
    private final Cluster cluster;
    private final GenericKubernetesResource identity;
    private final io.fabric8.kubernetes.client.dsl.Resource<GenericKubernetesResource> api;
    private final Supplier<String> evidence;

    Resource(Cluster cluster, ObjectNode manifest, Supplier<String> evidence) {
        this.cluster = cluster;
        this.identity = Yaml.convert(manifest, GenericKubernetesResource.class);
        this.api = cluster.client().resource(identity);
        this.evidence = evidence;
    }

    public String name() {
        return identity.getMetadata().getName();
    }

    /** The object as it is now, or a missing node. Look inside with at("/status/domains"). */
    public JsonNode get() {
        GenericKubernetesResource current = api.get();
        return current == null ? MissingNode.getInstance() : Yaml.tree(current);
    }

    /** A merge patch of the whole object. A refusal, or an unknown field, is a KubernetesClientException. */
    public void patch(String yaml) {
        patch(Yaml.parse(yaml));
    }

    public void patchSpec(String yaml) {
        patch(Yaml.parse("{}").<ObjectNode>set("spec", Yaml.parse(yaml)));
    }

    public void annotate(String key, String value) {
        patch("metadata: {annotations: {%s: %s}}".formatted(Yaml.inline(key), Yaml.inline(value)));
    }

    /** Returns when the object is gone, which a finalizer may delay. */
    public void delete() {
        api.delete();
        await("be gone", JsonNode::isMissingNode);
    }

    /** The condition of this type as it is now, or a missing node. */
    public JsonNode condition(String type) {
        return condition(get(), type);
    }

    public void awaitReady() {
        awaitCondition("Ready", "True");
    }

    /** Waits for this reason in the Ready condition, and returns the message. */
    public String awaitReason(String reason) {
        return awaitConditionField("Ready", "reason", reason).path("message").asText();
    }

    public JsonNode awaitCondition(String type, String status) {
        return awaitConditionField(type, "status", status);
    }

    /** Returns the first version of the object that passes the test. */
    public JsonNode await(String what, Predicate<JsonNode> test) {
        JsonNode[] seen = new JsonNode[1];
        Wait.until(this + " to " + what, () -> test.test(seen[0] = get()), this::describe);
        return seen[0];
    }

    public List<Event> events() {
        return cluster.client()
                .v1()
                .events()
                .inAnyNamespace()
                .withField("involvedObject.uid", get().at("/metadata/uid").asText())
                .list()
                .getItems();
    }

    /** Waits for an Event with this reason, and returns its message. */
    public String awaitEvent(String reason) {
        Supplier<List<String>> messages = () -> events().stream()
                .filter(event -> reason.equals(event.getReason()))
                .map(Event::getMessage)
                .toList();
        Wait.until("a " + reason + " Event on " + this, () -> !messages.get().isEmpty(), this::describe);
        List<String> found = messages.get();
        return found.get(found.size() - 1);
    }

    @Override
    public String toString() {
        return identity.getKind() + " " + name();
    }

    void create() {
        api.fieldValidation(Validation.STRICT).create();
    }

    /** Deletes it without the wait for a finalizer. */
    void discard() {
        api.delete();
        if (!get().at("/metadata/finalizers").isEmpty()) {
            patch("metadata: {finalizers: null}");
        }
    }

    public String describe() {
        JsonNode current = get();
        StringBuilder text = new StringBuilder("--- %s, generation %s\n%s\n"
                .formatted(
                        this,
                        current.at("/metadata/generation"),
                        current.path("status").toPrettyString()));
        events().forEach(event -> text.append("Event " + event.getReason() + ": " + event.getMessage() + "\n"));
        return text + evidence.get();
    }

    private void patch(ObjectNode patch) {
        PatchContext strictMerge = PatchContext.of(PatchType.JSON_MERGE);
        strictMerge.setFieldValidation("Strict");
        api.patch(strictMerge, patch.toString());
    }

    /** A status from before the last change of the spec does not count. */
    private JsonNode awaitConditionField(String type, String field, String value) {
        JsonNode object = await(
                "have " + type + " with the " + field + " " + value,
                current -> current.at("/status/observedGeneration").asLong()
                                == current.at("/metadata/generation").asLong()
                        && condition(current, type).path(field).asText().equals(value));
        return condition(object, type);
    }

    private static JsonNode condition(JsonNode object, String type) {
        for (JsonNode condition : object.at("/status/conditions")) {
            if (condition.path("type").asText().equals(type)) {
                return condition;
            }
        }
        return MissingNode.getInstance();
    }
}
