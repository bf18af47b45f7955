package dev.edgegateway.plan;

import dev.edgegateway.model.Admission;
import dev.edgegateway.view.DomainsView;

final class AllowedDomainClaims {
    private AllowedDomainClaims() {}

    static Claim of(DomainsView object, String gateway) {
        return new Claim(
                object.ref(),
                object.generation(),
                object.spec().domains(),
                object.spec().plainHttp() ? Admission.PLAIN : Admission.HTTPS,
                object.isFor(gateway) ? null : "its gatewayNames do not include this gateway");
    }
}
