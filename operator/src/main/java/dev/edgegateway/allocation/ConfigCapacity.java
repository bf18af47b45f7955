package dev.edgegateway.allocation;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.render.ServiceVariables;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What HAProxy's config leaves for Services.
 *
 * @param listeners the sockets that the gateway itself has, each with the words that say whose it is
 * @param ownTemplate whether the template may list every worker for every port
 * @param frozen whether the config cannot be rendered anew, so that HAProxy can only keep or lose the ports that it has
 * @param unfit the Services whose present form the template fails on
 * @param leftOut those of them whose last accepted form it fails on as well
 */
record ConfigCapacity(
        Map<Bind, String> listeners,
        List<Server> workers,
        boolean ownTemplate,
        boolean frozen,
        Map<ServiceName, Problem> unfit,
        Set<ServiceName> leftOut) {
    /** No port is granted once Services take about this many lines. Ports that are granted may grow past it. */
    static final int MAX_LINES = 40_000;

    private static final int LINES_OF_A_SECTION = 20;

    /** @param bare the config as it is without Services */
    static ConfigCapacity beside(EdgeConfig config, HostFacts facts, ConfigFile bare) {
        Map<Bind, String> listeners = new HashMap<>();
        bare.binds().forEach(bind -> listeners.put(bind, "one that the gateway's extraConfig or template listens on"));
        config.listeners().stream()
                .flatMap(listener -> listener.bindsOn(facts).stream())
                .forEach(bind -> listeners.put(bind, "one of the gateway's own listeners"));
        return new ConfigCapacity(
                listeners, config.pools().workers(), config.template().source() != null, false, Map.of(), Set.of());
    }

    static ConfigCapacity frozenAt(ConfigFile present) {
        Map<Bind, String> listeners = new HashMap<>();
        present.binds().forEach(bind -> listeners.put(bind, "one of the gateway's own listeners"));
        present.services().stream()
                .flatMap(service -> service.carriedBy(Carrier.PROXY).stream())
                .forEach(grant -> grant.binds().forEach(listeners::remove));
        return new ConfigCapacity(listeners, present.workers(), false, true, Map.of(), Set.of());
    }

    /** A Service that fails for the first time goes back to its last accepted form, and the second time is left out. */
    ConfigCapacity failingOn(Map<ServiceName, Problem> services) {
        Map<ServiceName, Problem> nextUnfit = new HashMap<>(services);
        nextUnfit.putAll(unfit);
        Set<ServiceName> nextLeftOut = new HashSet<>(leftOut);
        services.keySet().stream().filter(unfit::containsKey).forEach(nextLeftOut::add);
        return new ConfigCapacity(listeners, workers, ownTemplate, frozen, nextUnfit, nextLeftOut);
    }

    /** About how many lines the port adds. Most ports share one list of the workers. */
    long linesOf(Grant grant, ExposedService.Routing routing, int sources) {
        boolean listsWorkers = routing.healthPort() != null
                || (grant.carrier() == Carrier.PROXY
                        && (ownTemplate || !ServiceVariables.sharesBackend(routing, grant)));
        return LINES_OF_A_SECTION + (ownTemplate ? sources : 0) + (listsWorkers ? 3L * workers.size() : 0);
    }
}
