package dev.edgegateway.render;

import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Release;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The sources of the Services that HAProxy carries. They are lists in the map, so that a change takes no reload. */
public final class ServiceSources {
    private static final String PREFIX = "service_";

    private ServiceSources() {}

    /** The name of its list, which also begins the names of its sections. No label has an underscore, so it is unique. */
    static String listOf(ExposedService service) {
        return PREFIX + service.name().namespace() + "_" + service.name().name();
    }

    /** Whether the config takes the Service's sources from the map. */
    public static boolean areLookedUp(ConfigFile config, ExposedService service) {
        return config.text().contains("~" + listOf(service) + ":");
    }

    /**
     * The names with the lists of the config's Services.
     *
     * @param last a release whose lists save working the same out again
     */
    public static Names addTo(Names names, ConfigFile config, @Nullable Release last) {
        Map<String, Audience> lists = new HashMap<>();
        if (last != null && last.config().equals(config)) {
            last.names().lists().forEach((name, audience) -> lists.put(name, audience));
            lists.keySet().removeIf(name -> !name.startsWith(PREFIX));
        }
        boolean inUse = !config.services().isEmpty() && config.text().contains("~" + PREFIX);
        for (ExposedService service : inUse ? config.services() : List.<ExposedService>of()) {
            if (!service.carriedBy(Carrier.PROXY).isEmpty()) {
                lists.computeIfAbsent(
                        listOf(service),
                        name -> service.allowedSources().isEmpty()
                                ? Audience.EVERYONE
                                : Audience.of(service.allowedSources()));
            }
        }
        if (lists.isEmpty()) {
            return names;
        }
        names.lists().forEach(lists::put);
        return names.withLists(lists);
    }
}
