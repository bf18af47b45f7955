package dev.edgegateway.view;

import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The kinds of Gateway API that a plan reads. The fields that it reads are the same in every version. */
public enum GatewayApiKind {
    GATEWAY("Gateway"),
    HTTP_ROUTE("HTTPRoute"),
    GRPC_ROUTE("GRPCRoute"),
    TLS_ROUTE("TLSRoute");

    public static final String GROUP = "gateway.networking.k8s.io";

    private final String kind;

    GatewayApiKind(String kind) {
        this.kind = kind;
    }

    /** Empty for any other object, such as Istio's Gateway. */
    public static Optional<GatewayApiKind> of(HasMetadata object) {
        return Arrays.stream(values())
                .filter(known -> known.kind.equals(object.getKind())
                        && String.valueOf(object.getApiVersion()).startsWith(GROUP + "/"))
                .findFirst();
    }

    public String kind() {
        return kind;
    }

    public String plural() {
        return kind.toLowerCase(Locale.ROOT) + "s";
    }
}
