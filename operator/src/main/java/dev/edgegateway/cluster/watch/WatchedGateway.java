package dev.edgegateway.cluster.watch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.Sha256;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** @param spec fails if it does not fit this operator's types, as under the CRD of another release */
public record WatchedGateway(
        long generation,
        String specHash,
        Result<EdgeGatewaySpec> spec,
        Map<String, String> annotations,
        List<String> finalizers,
        boolean deleting,
        StoredStatus<EdgeGatewayStatus> stored) {
    static final CacheFormat<EdgeGateway, WatchedGateway> FORMAT = new CacheFormat<>(
            Kinds.EDGE_GATEWAY, WatchedGateway::of, entry -> Optional.empty(), gateway -> 0, gateway -> gateway);

    static WatchedGateway of(JsonNode json) {
        EdgeGateway object = KindRequests.bind(((ObjectNode) json.deepCopy()).without("spec"), EdgeGateway.class);
        return new WatchedGateway(
                object.getMetadata().getGeneration(),
                Sha256.of(json.path("spec").toString()),
                spec(json.path("spec")),
                Map.copyOf(object.getMetadata().getAnnotations()),
                List.copyOf(object.getFinalizers()),
                object.isMarkedForDeletion(),
                StoredStatus.of(object, EdgeGatewayStatus.NONE));
    }

    public ObjectRef ref() {
        return stored.ref();
    }

    private static Result<EdgeGatewaySpec> spec(JsonNode spec) {
        try {
            return spec.isObject()
                    ? Result.ok(KindRequests.bind(spec, EdgeGatewaySpec.class))
                    : Result.failed(Reason.SPEC_INVALID, "The gateway has no spec.");
        } catch (IllegalArgumentException e) {
            return Result.failed(
                    Reason.SPEC_INVALID,
                    "The operator cannot read the spec: " + Problem.quote(String.valueOf(e.getMessage()))
                            + ". Install the CRDs of the operator's own release.");
        }
    }
}
