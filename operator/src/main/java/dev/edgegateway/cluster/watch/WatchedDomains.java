package dev.edgegateway.cluster.watch;

import dev.edgegateway.api.v1alpha1.AllowedDomain;
import dev.edgegateway.api.v1alpha1.AllowedDomainSpec;
import dev.edgegateway.api.v1alpha1.AllowedDomainStatus;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.Kinds;
import java.util.List;

/** An AllowedDomain: what a plan reads of it, and the status that it has. */
public record WatchedDomains(DomainsView view, StoredStatus<AllowedDomainStatus> stored) {
    private static final AllowedDomainSpec NOTHING = new AllowedDomainSpec(List.of(), List.of(), false, List.of());

    static final CacheFormat<DomainsView, WatchedDomains> FORMAT = new CacheFormat<>(
            Kinds.ALLOWED_DOMAIN,
            json -> of(ApiJson.bind(json, AllowedDomain.class)),
            entry -> entry.whole().map(WatchedDomains::view),
            domains -> ViewSize.of(domains.view),
            WatchedDomains::stub);

    static WatchedDomains of(AllowedDomain object) {
        return new WatchedDomains(DomainsView.of(object), StoredStatus.of(object, AllowedDomainStatus.NONE));
    }

    WatchedDomains stub() {
        return new WatchedDomains(new DomainsView(view.ref(), view.generation(), NOTHING), stored);
    }
}
