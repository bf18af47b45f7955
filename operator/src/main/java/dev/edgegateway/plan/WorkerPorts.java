package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.WorkersSpec;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.view.ServiceView;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where the ingress controller listens on the workers: at the spec's target ports, or at the NodePorts of its Service.
 *
 * @param health null unless the Service has a port on which each Node says whether it has one of its Pods
 */
record WorkerPorts(int http, int https, @Nullable Port health) {
    static Result<WorkerPorts> of(EdgeGatewaySpec spec, List<ServiceView> services) {
        WorkersSpec.Service wanted = spec.workers().service();
        if (wanted == null) {
            return Result.ok(
                    new WorkerPorts(spec.http().targetPort(), spec.https().targetPort(), null));
        }
        String named = "spec.workers.service: Service " + wanted.namespace() + "/" + wanted.name();
        Optional<ServiceView> found = services.stream()
                .filter(service -> service.name().equals(wanted.name())
                        && service.namespace().equals(wanted.namespace()))
                .findFirst();
        if (found.isEmpty()) {
            return Result.failed(
                    Reason.NO_INGRESS_SERVICE,
                    named + " does not exist. Install the ingress controller, or correct the name.");
        }
        ServiceView service = found.get();
        boolean lacksHttp = spec.http().enabled() && service.http() == 0;
        if (lacksHttp || (spec.https().enabled() && service.https() == 0)) {
            return Result.failed(
                    Reason.NO_INGRESS_SERVICE,
                    named + " has no NodePort for TCP port " + (lacksHttp ? 80 : 443)
                            + ". Give it that port and the type NodePort or LoadBalancer, or set the targetPorts in place of workers.service.");
        }
        return Result.ok(new WorkerPorts(
                service.http(),
                service.https(),
                service.health() == 0 ? null : SpecFields.port("spec.workers.service", service.health())));
    }
}
