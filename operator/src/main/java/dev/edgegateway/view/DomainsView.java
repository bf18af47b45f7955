package dev.edgegateway.view;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.AllowedDomain;
import dev.edgegateway.api.v1alpha1.AllowedDomainSpec;
import java.util.List;

/** An AllowedDomain. */
public record DomainsView(ObjectRef ref, long generation, AllowedDomainSpec spec) {
    public static DomainsView of(AllowedDomain object) {
        return new DomainsView(
                ObjectRef.of(object),
                requireNonNullElse(object.getMetadata().getGeneration(), 0L),
                requireNonNullElse(object.getSpec(), new AllowedDomainSpec(List.of(), List.of(), false, List.of())));
    }

    public boolean isFor(String gateway) {
        return spec.gatewayNames().isEmpty() || spec.gatewayNames().contains(gateway);
    }
}
