package dev.edgegateway.render;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.TcpPort;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Where each listener of the spec, and each Service, binds on one host. A listener goes by its field, such as {@code spec.tcp[mail]}. */
final class Listeners {
    static final String HTTP = "spec.http";
    static final String HTTPS = "spec.https";
    static final String KUBE_API = "spec.kubeApi";
    private static final String STATS = "spec.stats";

    private final Map<String, List<Bind>> binds = new LinkedHashMap<>();
    private final List<String> ofSpec;

    Listeners(EdgeConfig config, List<ExposedService> services, HostFacts facts) {
        config.listeners().forEach(listener -> binds.put(listener.field(), listener.bindsOn(facts)));
        ofSpec = List.copyOf(binds.keySet());
        services.forEach(service -> binds.put(
                service.toString(),
                service.carriedBy(Carrier.PROXY).stream()
                        .flatMap(grant -> grant.binds().stream())
                        .toList()));
    }

    static String field(TcpPort tcp) {
        return "spec.tcp[" + tcp.name() + "]";
    }

    /** Empty for one that is off. */
    List<Bind> of(String field) {
        return binds.getOrDefault(field, List.of());
    }

    /** Those that pass clients on to servers, which the statistics page does not. */
    List<String> ofClients() {
        return binds.keySet().stream()
                .filter(field -> !field.equals(STATS) && !of(field).isEmpty())
                .toList();
    }

    List<Bind> all() {
        return binds.values().stream().flatMap(List::stream).toList();
    }

    /** The CRD's rule compares addresses as text, and so misses two spellings of one. */
    Optional<String> overlap() {
        List<String> fields = ofSpec;
        for (int index = 0; index < fields.size(); index++) {
            for (String earlier : fields.subList(0, index)) {
                for (Bind bind : of(fields.get(index))) {
                    if (of(earlier).stream().anyMatch(bind::overlaps)) {
                        return Optional.of("two listeners use one port: " + fields.get(index) + " on " + bind
                                + " overlaps " + earlier + ". Give them different ports or addresses.");
                    }
                }
            }
        }
        return Optional.empty();
    }

    /** Whether the address is one that the host may still lack when HAProxy starts at boot. */
    static boolean mayBeLate(IpAddress address) {
        return !address.isWildcard() && !address.isLoopback();
    }
}
