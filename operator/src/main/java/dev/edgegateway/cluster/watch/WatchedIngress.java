package dev.edgegateway.cluster.watch;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.view.Exposure;
import dev.edgegateway.view.IngressView;
import dev.edgegateway.view.Kinds;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.api.model.networking.v1.IngressLoadBalancerIngress;
import java.util.List;
import java.util.Map;

/**
 * An Ingress: what a plan reads of it, and the addresses in its status.
 *
 * @param ours whether the API server's managed fields say that we wrote those addresses
 */
public record WatchedIngress(IngressView view, List<String> addresses, boolean ours) {
    public static final String FIELD_MANAGER = "edgegateway";

    static final CacheFormat<IngressView, WatchedIngress> FORMAT = new CacheFormat<>(
            Kinds.INGRESS,
            json -> of(ApiJson.bind(json, Ingress.class)),
            entry -> entry.whole().map(WatchedIngress::view),
            ingress -> ViewSize.of(ingress.view) + (ingress.ours ? 0 : ViewSize.of(ingress.addresses)),
            WatchedIngress::stub);

    static WatchedIngress of(Ingress ingress) {
        if (ingress.getStatus() == null
                || ingress.getStatus().getLoadBalancer() == null
                || ingress.getStatus().getLoadBalancer().getIngress().isEmpty()) {
            return new WatchedIngress(IngressView.of(ingress), List.of(), false);
        }
        return new WatchedIngress(
                IngressView.of(ingress),
                ingress.getStatus().getLoadBalancer().getIngress().stream()
                        .map(WatchedIngress::address)
                        .toList(),
                hasOurAddresses(ingress));
    }

    static boolean hasOurAddresses(HasMetadata object) {
        return object.getMetadata().getManagedFields().stream()
                .anyMatch(fields -> FIELD_MANAGER.equals(fields.getManager())
                        && "status".equals(fields.getSubresource())
                        && String.valueOf(fields.getFieldsV1()).contains("f:ingress"));
    }

    WatchedIngress stub() {
        return new WatchedIngress(
                new IngressView(view.ref(), Map.of(), "", List.of(), List.of(), List.of(), Exposure.UNSTATED),
                ours ? addresses : List.of(),
                ours);
    }

    private static String address(IngressLoadBalancerIngress entry) {
        return requireNonNullElse(entry.getIp(), requireNonNullElse(entry.getHostname(), ""))
                .intern();
    }
}
