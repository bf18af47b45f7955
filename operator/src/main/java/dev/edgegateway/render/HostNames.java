package dev.edgegateway.render;

import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.Label;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Fits a gateway's names to one host and its config. What that config could not enforce is refused. */
public final class HostNames {
    /** A rule that tells the values of the map apart, and so can refuse a name that has an entry. */
    private static final Pattern READS_VALUES = Pattern.compile(
            "(?m)^[^#\\n]*(?:-m (?:str|beg|reg)\\b[^#\\n]*\\b(?:https|plain|refuse)\\b|use_backend\\s+\\S*%\\[)");

    private static final Pattern READS_AUDIENCES =
            Pattern.compile("(?m)^[^#\\n]*field\\(3,/\\)[^#\\n]*" + Pattern.quote(SourceLists.LOOKUP));

    private HostNames() {}

    public static Names of(Names planned, ConfigFile config, Lan.Surroundings host) {
        if (planned.audiences().size() == 0) {
            return planned;
        }
        if (!readsAudiences(config)) {
            Names open = planned.refusing(admission -> !admission.audience().isEveryone());
            return READS_VALUES.matcher(config.text()).find() || !config.lists().contains(Release.MAP)
                    ? open
                    : withoutRefusals(open);
        }
        AddressSet lan = planned.lan().at(host);
        Map<String, Audience> lists = new HashMap<>();
        if (planned.hasLimitedNames()) {
            lists.put(Audience.EVERYONE.id(), Audience.EVERYONE);
            lists.put(Audience.LAN.id(), Audience.of(lan, AddressSet.NONE));
        }
        return planned.withLists(lists);
    }

    /** The controllers and routes that a config has, as {@link Destination#servers} names them. */
    public static Set<String> destinations(ConfigFile config) {
        Set<String> known = new HashSet<>(List.of(Destination.WORKERS));
        config.routes()
                .forEach(route -> known.add(Destination.route(new Label(route)).servers()));
        config.pools().stream()
                .filter(Pool::isOfAController)
                .map(Pool::destination)
                .forEach(known::add);
        return known;
    }

    /** The same, less the default controller if the plan has given its ports in that config to another controller. */
    public static Set<String> destinations(ConfigFile config, Result<EdgeConfig> planned) {
        Set<String> known = destinations(config);
        planned.toOptional()
                .map(EdgeConfig::web)
                .ifPresent(web -> config.pools().stream()
                        .filter(pool -> pool.name().equals(Pool.WORKERS)
                                && !pool.ports().isEmpty()
                                && !pool.ports().equals(web.standard().ports()))
                        .filter(pool -> web.controllers().stream()
                                .anyMatch(other -> other.ports().equals(pool.ports())))
                        .forEach(pool -> known.remove(Destination.WORKERS)));
        return known;
    }

    /** Refuses the names of other destinations, which the config would send to its default controller. */
    public static Names limitedTo(Set<String> destinations, Names names) {
        return names.refusing(
                admission -> !destinations.contains(admission.destination().servers()));
    }

    /** A warning for the names that a config's lack of audiences keeps from clients who may reach them. */
    public static Optional<Notice> refusedFor(ConfigFile config, Names planned) {
        if (!planned.hasLimitedNames() || readsAudiences(config)) {
            return Optional.empty();
        }
        List<DomainPattern> limited = planned.stream()
                .filter(entry -> entry.getValue().admits()
                        && !entry.getValue().audience().isEveryone())
                .map(Map.Entry::getKey)
                .toList();
        return Optional.of(Notice.warning(
                "AudiencesNotUsed",
                "The config does not read audiences, so it refuses " + Problem.some(limited)
                        + " to every client, and any wildcard that it could not tell from those. Copy the rules with"
                        + " in_audience from the built-in template."));
    }

    private static boolean readsAudiences(ConfigFile config) {
        return READS_AUDIENCES.matcher(config.text()).find();
    }

    /** A config that admits whatever it finds in the map must find neither a refused name nor a wildcard over one. */
    private static Names withoutRefusals(Names names) {
        Map<DomainPattern, @Nullable Admission> edits = new HashMap<>();
        names.forEach((pattern, admission) -> {
            if (admission.equals(Admission.REFUSE)) {
                pattern.coveringPatterns().forEach(wider -> edits.put(wider, null));
            }
        });
        return names.withAll(edits);
    }
}
