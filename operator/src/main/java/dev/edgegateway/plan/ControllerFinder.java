package dev.edgegateway.plan;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.GatewayApiSpec;
import dev.edgegateway.api.v1alpha1.HttpSpec;
import dev.edgegateway.api.v1alpha1.HttpsSpec;
import dev.edgegateway.api.v1alpha1.IngressSpec;
import dev.edgegateway.api.v1alpha1.WorkersSpec;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Web;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ParentView;
import dev.edgegateway.view.ServiceView;
import dev.edgegateway.view.Snapshot;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds the Service of a controller in the cluster, and its NodePorts. */
final class ControllerFinder {
    private static final String ENVOY_NAMESPACE = "envoy-gateway-system";

    private final EdgeGatewaySpec spec;
    private final List<ServiceView> services;
    private final List<ParentView> gateways;

    ControllerFinder(EdgeGatewaySpec spec, Snapshot snapshot) {
        this.spec = spec;
        services = snapshot.all(Kinds.SERVICE);
        gateways = snapshot.all(Kinds.PARENT);
    }

    /** The controller of {@code workers.service}, or else of the two targetPorts. */
    ControllerService standard() {
        WorkersSpec.Service wanted = spec.workers().service();
        return wanted != null
                ? named("spec.workers.service", wanted, null)
                : new ControllerService(
                        Destination.WORKERS,
                        spec.http().targetPort(),
                        spec.https().targetPort(),
                        0,
                        spec.http().proxyProtocol(),
                        spec.https().proxyProtocol(),
                        null,
                        List.of());
    }

    /** Whether the spec names no default controller and no class for one, and no Service has the default ports. */
    boolean hasNoDefault() {
        return spec.workers().service() == null
                && spec.workers().servers().isEmpty()
                && spec.ingress().classes().stream()
                        .map(IngressSpec.ClassController::name)
                        .toList()
                        .containsAll(spec.ingress().classNames())
                && spec.http().targetPort() == HttpSpec.TARGET_PORT
                && spec.https().targetPort() == HttpsSpec.TARGET_PORT
                && services.stream()
                        .noneMatch(one -> one.http() == HttpSpec.TARGET_PORT || one.https() == HttpsSpec.TARGET_PORT);
    }

    ControllerService named(String field, WorkersSpec.Service wanted, @Nullable String proxy) {
        String named = field + ": Service " + wanted.namespace() + "/" + wanted.name();
        String name = Web.Controller.ofService(wanted.namespace(), wanted.name());
        return services.stream()
                .filter(one ->
                        one.name().equals(wanted.name()) && one.namespace().equals(wanted.namespace()))
                .findFirst()
                .map(one -> hasPorts(one)
                        ? at(name, one, proxy, null)
                        : at(
                                name,
                                null,
                                proxy,
                                named + " has no NodePort for TCP port "
                                        + (spec.https().enabled() ? 443 : 80)
                                        + ". Give it that port and the type NodePort or LoadBalancer."))
                .orElseGet(() -> at(
                        name,
                        null,
                        proxy,
                        named + " does not exist. Install the ingress controller, or correct the name."));
    }

    /** Null for a Gateway that has no Service of its own, because it shares that of its implementation. */
    @Nullable
    ControllerService ofGateway(String field, GatewayApiSpec.Reference item) {
        if (item.service() != null) {
            return named(field + ".service", item.service(), item.proxyProtocol());
        }
        // Fixed workers need not be Nodes, and so need not have any NodePort.
        if (!spec.workers().servers().isEmpty()) {
            return null;
        }
        String name = Web.Controller.ofGateway(item.namespace(), item.name());
        Optional<ServiceView> own = ownService(item.key());
        if (own.isPresent()) {
            return at(name, own.get(), item.proxyProtocol(), null);
        }
        return gateways.stream().anyMatch(gateway -> gateway.key().equals(item.key()) && needsOwnService(gateway))
                ? at(
                        name,
                        null,
                        item.proxyProtocol(),
                        field + ": the Gateway has no Service with a NodePort for TCP port 80 or 443. Have its"
                                + " implementation make one, or set the item's service.")
                : null;
    }

    /** A Gateway needs one if another of its class has one, or if the default controller would be another Gateway. */
    private boolean needsOwnService(ParentView gateway) {
        boolean onlyGateways = hasNoDefault() && spec.ingress().classes().isEmpty();
        List<String> listed = spec.gatewayApi().gateways().stream()
                .map(GatewayApiSpec.Reference::key)
                .toList();
        return gateways.stream()
                .filter(other ->
                        other.className().equals(gateway.className()) || (onlyGateways && listed.contains(other.key())))
                .anyMatch(other -> ownService(other.key()).isPresent());
    }

    /** Anyone can label a Service, so one counts only beside its Gateway, or in the namespace of Envoy Gateway. */
    private Optional<ServiceView> ownService(String gateway) {
        return services.stream()
                .filter(one -> one.gateway().equals(gateway) && hasPorts(one))
                .filter(one -> gateway.startsWith(one.namespace() + "/")
                        || one.namespace().equals(ENVOY_NAMESPACE))
                .min(Comparator.comparing(ServiceView::name));
    }

    private boolean hasPorts(ServiceView service) {
        return (spec.https().enabled() && service.https() != 0)
                || (spec.http().enabled() && service.http() != 0)
                || !(spec.http().enabled() || spec.https().enabled());
    }

    /** A controller's own proxyProtocol is for HTTPS, and for HTTP too if the gateway sends the header there. */
    private ControllerService at(
            String name, @Nullable ServiceView service, @Nullable String proxy, @Nullable String fault) {
        boolean own = proxy != null && !proxy.equals(spec.https().proxyProtocol());
        String https = requireNonNullElse(proxy, spec.https().proxyProtocol());
        String http = spec.http().proxyProtocol();
        return new ControllerService(
                name + (own ? "_" + https.toLowerCase(Locale.ROOT) : ""),
                service == null ? 0 : service.http(),
                service == null ? 0 : service.https(),
                service == null ? 0 : service.health(),
                own && !http.equals("None") ? https : http,
                https,
                fault == null ? null : new Problem(Reason.NO_INGRESS_SERVICE, fault),
                List.of());
    }
}
