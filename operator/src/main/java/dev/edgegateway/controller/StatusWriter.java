package dev.edgegateway.controller;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.model.Notice;
import dev.edgegateway.view.ObjectRef;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The one writer of a kind's status. It writes only what differs, and is used from one thread. */
final class StatusWriter<T extends CustomResource<?, S>, S> {
    private final KubernetesClient client;
    private final Supplier<T> blank;
    private final BiFunction<S, S, List<Notice>> news;
    private final Events events;
    private final ObjectMapper json = new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);
    /** Our own writes that the watch has not shown us yet, by uid. */
    private final Map<String, Stored<S>> written = new HashMap<>();

    StatusWriter(KubernetesClient client, Supplier<T> blank, BiFunction<S, S, List<Notice>> news, Events events) {
        this.client = client;
        this.blank = blank;
        this.news = news;
        this.events = events;
    }

    /** Gives the status that the object has afterwards. */
    S update(Stored<S> watched, UnaryOperator<S> next) {
        ObjectRef ref = watched.ref();
        Stored<S> ours = written.get(ref.uid());
        if (ours != null && !watched.isOlderThan(ours)) {
            written.remove(ref.uid());
        }
        S before = written.getOrDefault(ref.uid(), watched).status();
        S after = next.apply(before);
        if (!after.equals(before)) {
            written.put(ref.uid(), new Stored<>(ref, write(ref, after), after));
            news.apply(before, after).forEach(notice -> events.record(ref, notice));
        }
        return after;
    }

    void forgetAllBut(Set<String> uids) {
        written.keySet().retainAll(uids);
    }

    private String write(ObjectRef ref, S status) {
        T target = blank.get();
        target.setMetadata(new ObjectMetaBuilder()
                .withNamespace(ref.namespace().isEmpty() ? null : ref.namespace())
                .withName(ref.name())
                .build());
        JsonNode patch = json.valueToTree(List.of(
                Map.of("op", "test", "path", "/metadata/uid", "value", ref.uid()),
                Map.of("op", "add", "path", "/status", "value", status)));
        return client.resource(target)
                .subresource("status")
                .patch(PatchContext.of(PatchType.JSON), patch.toString())
                .getMetadata()
                .getResourceVersion();
    }
}
