package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Middleware or MiddlewareTCP of Traefik.
 *
 * @param limit the clients that it lets through, or null if it does not judge addresses
 * @param chain the Middlewares that it stands for
 */
public record MiddlewareView(ObjectRef ref, @Nullable AudienceRule limit, List<String> chain) {
    private static final String PROVIDER = "@kubernetescrd";

    public static MiddlewareView of(GenericKubernetesResource object) {
        ObjectRef ref = ObjectRef.of(object);
        JsonNode spec = Fields.of(object).path("spec");
        return new MiddlewareView(
                ref,
                Stream.of(spec.path("ipAllowList"), spec.path("ipWhiteList"))
                        .filter(JsonNode::isObject)
                        .map(list -> limit(list, ref.toString()))
                        .reduce(AudienceRule::and)
                        .orElse(null),
                Fields.each(spec.at("/chain/middlewares"), one -> reference(one, ref)));
    }

    /** With an ipStrategy, the ranges are for an address in a header, which the edge cannot see on the HTTPS port. */
    private static AudienceRule limit(JsonNode list, String cause) {
        boolean byHeader = list.at("/ipStrategy/depth").asInt() > 0
                || !list.at("/ipStrategy/excludedIPs").isEmpty();
        return byHeader
                ? AudienceRule.unreadable(cause)
                : AudienceRule.ofController(
                        Fields.each(list.path("sourceRange"), JsonNode::asText), listed -> listed, cause);
    }

    /** The name by which Traefik knows it, such as {@code default-lan-only@kubernetescrd}. */
    public String id() {
        return ref.namespace() + "-" + ref.name() + PROVIDER;
    }

    /** The {@link #id} that a reference with a name, and perhaps a namespace, stands for. */
    static String reference(JsonNode reference, ObjectRef from) {
        String name = reference.path("name").asText("");
        String namespace = reference.path("namespace").asText("");
        return name.contains("@") ? name : (namespace.isEmpty() ? from.namespace() : namespace) + "-" + name + PROVIDER;
    }
}
