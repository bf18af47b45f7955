package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.util.List;

/**
 * The lists of sources in a spec that go out with the names. A bad item is a fault of the gateway and lets nobody in,
 * and the other items still count.
 */
final class SpecSources {
    private SpecSources() {}

    /** An empty list is everyone. */
    static Audience audience(String field, List<String> items, List<Problem> faults) {
        List<String> good =
                items.stream().filter(item -> isValid(field, item, faults)).toList();
        return good.isEmpty() && !items.isEmpty() ? Audience.NOBODY : Audience.parse(good, Cidr::parse);
    }

    static Lan lan(EdgeGatewaySpec spec, List<Problem> faults) {
        AddressSet proxies = AddressSet.NONE;
        for (String proxy : spec.trustedProxies()) {
            try {
                proxies = proxies.union(AddressSet.of(List.of(Cidr.parseLeniently(proxy))));
            } catch (InvalidValue e) {
                // The config reports the item, and no host believes it.
            }
        }
        return new Lan(
                spec.lanSources().isEmpty()
                        ? null
                        : audience("spec.lanSources", spec.lanSources(), faults).anywhere(),
                proxies);
    }

    private static boolean isValid(String field, String item, List<Problem> faults) {
        try {
            Audience.parse(List.of(item), Cidr::parse);
            return true;
        } catch (InvalidValue e) {
            faults.add(new Problem(Reason.SPEC_INVALID, field + ": " + e.getMessage()));
            return false;
        }
    }
}
