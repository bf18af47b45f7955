package dev.edgegateway.cluster.watch;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What the operator reads of an EdgeGateway, whether our watch or the SDK's informer brought it.
 *
 * @param writtenAt when a writer that owns a part of the spec last changed the object
 * @param spec fails if it does not fit this operator's types, as under the CRD of another release
 */
public record WatchedGateway(
        long generation,
        String specHash,
        Instant writtenAt,
        Result<EdgeGatewaySpec> spec,
        Map<String, String> annotations,
        List<String> finalizers,
        boolean deleting,
        StoredStatus<EdgeGatewayStatus> stored) {
    static final CacheFormat<EdgeGateway, WatchedGateway> FORMAT = new CacheFormat<>(
            Kinds.EDGE_GATEWAY,
            json -> of(ApiJson.bind(json, EdgeGateway.class)),
            entry -> Optional.empty(),
            gateway -> 0,
            gateway -> gateway);

    public static WatchedGateway of(EdgeGateway object) {
        return new WatchedGateway(
                object.getMetadata().getGeneration(),
                ApiJson.rawSpec(object).hash(),
                object.getMetadata().getManagedFields().stream()
                        .filter(writer -> writer.getTime() != null && writer.getFieldsV1() != null)
                        .filter(writer ->
                                writer.getFieldsV1().getAdditionalProperties().containsKey("f:spec"))
                        .map(writer -> Instant.parse(writer.getTime()))
                        .max(Comparator.naturalOrder())
                        .orElse(Instant.EPOCH),
                spec(object),
                Map.copyOf(object.getMetadata().getAnnotations()),
                List.copyOf(object.getFinalizers()),
                object.isMarkedForDeletion(),
                StoredStatus.of(object, EdgeGatewayStatus.NONE));
    }

    public ObjectRef ref() {
        return stored.ref();
    }

    private static Result<EdgeGatewaySpec> spec(EdgeGateway gateway) {
        if (gateway.getSpec() != null) {
            return Result.ok(gateway.getSpec());
        }
        return Result.failed(
                Reason.SPEC_INVALID,
                ApiJson.rawSpec(gateway)
                        .fault()
                        .map(fault -> "The operator cannot read the spec: " + Problem.quote(fault)
                                + ". Install the CRDs of the operator's own release.")
                        .orElse("The gateway has no spec."));
    }
}
