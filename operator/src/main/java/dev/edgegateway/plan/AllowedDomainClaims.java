package dev.edgegateway.plan;

import dev.edgegateway.view.AudienceRule;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.Exposure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

final class AllowedDomainClaims {
    private AllowedDomainClaims() {}

    static Claim of(DomainsView object, NameRules rules) {
        List<String> sources = object.spec().allowedSources();
        List<String> mistakes = new ArrayList<>();
        AudienceRule rule = sources.isEmpty()
                ? rules.audiences().fallback()
                : new AudienceRule(Exposure.sources(sources, "allowedSources", mistakes), "its allowedSources");
        boolean ours = object.isFor(rules.gateway());
        return new Claim(
                object.ref(),
                object.generation(),
                object.spec().domains(),
                ClaimTerms.of(
                        Vote.Role.SERVES,
                        rules.controllers().standard(),
                        object.spec().plainHttp(),
                        // What it says to other gateways sets no limit at this one.
                        ours ? rule : ClaimTerms.UNLIMITED),
                Map.of(),
                ours ? null : "its gatewayNames do not include this gateway",
                List.copyOf(mistakes),
                "/");
    }
}
