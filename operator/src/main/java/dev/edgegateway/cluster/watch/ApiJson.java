package dev.edgegateway.cluster.watch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.model.Sha256;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.util.Optional;

/**
 * How the operator parses what the API server sends, both for our watches and for the SDK's informer. Whatever the API
 * server has stored must parse, or one object would end the watch of its kind.
 */
public final class ApiJson {
    static final ObjectMapper MAPPER = new ObjectMapper(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(Integer.MAX_VALUE)
                            .maxNameLength(Integer.MAX_VALUE)
                            .maxNumberLength(Integer.MAX_VALUE)
                            .build())
                    .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                    .build())
            .registerModule(new SimpleModule().addDeserializer(EdgeGateway.class, new LenientGateway()));

    /** The serialization for the operator's client. Making it also sets the mapper up for the model classes. */
    public static final KubernetesSerialization SERIALIZATION = new KubernetesSerialization(MAPPER, false);

    private static final String RAW_SPEC = "rawSpec";

    /**
     * What is known of a gateway's spec from its JSON. It travels in the metadata, since the SDK passes on only the object.
     *
     * @param fault why the spec could not be bound
     */
    record RawSpec(String hash, Optional<String> fault) {}

    static {
        SERIALIZATION.registerKubernetesResource(EdgeGateway.class);
    }

    private ApiJson() {}

    /** Binds an object to its model class, or throws an IllegalArgumentException. */
    static <T> T bind(JsonNode json, Class<T> type) {
        try {
            return MAPPER.treeToValue(json, type);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(e.getOriginalMessage(), e);
        }
    }

    /** @param gateway one that this class has parsed */
    static RawSpec rawSpec(EdgeGateway gateway) {
        return (RawSpec)
                requireNonNull(gateway.getMetadata().getAdditionalProperties().get(RAW_SPEC));
    }

    /** Leaves out a spec or a status that does not fit this operator's types, as under the CRD of another release. */
    private static final class LenientGateway extends JsonDeserializer<EdgeGateway> {
        @Override
        public EdgeGateway deserialize(JsonParser parser, DeserializationContext context) throws IOException {
            JsonNode json = context.readTree(parser);
            EdgeGateway gateway = new EdgeGateway();
            gateway.setMetadata(bind(json.path("metadata"), ObjectMeta.class));
            RawSpec raw;
            try {
                raw = new RawSpec(Sha256.of(json.path("spec").toString()), Optional.empty());
                if (json.hasNonNull("spec")) {
                    gateway.setSpec(bind(json.get("spec"), EdgeGatewaySpec.class));
                }
            } catch (RuntimeException | StackOverflowError e) {
                raw = new RawSpec("", Optional.of(requireNonNullElse(e.getMessage(), "it is nested too deeply")));
            }
            gateway.getMetadata().setAdditionalProperty(RAW_SPEC, raw);
            try {
                if (json.hasNonNull("status")) {
                    gateway.setStatus(bind(json.get("status"), EdgeGatewayStatus.class));
                }
            } catch (IllegalArgumentException e) {
                gateway.setStatus(EdgeGatewayStatus.NONE);
            }
            return gateway;
        }
    }
}
