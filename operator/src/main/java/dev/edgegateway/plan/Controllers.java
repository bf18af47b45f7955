package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.GatewayApiSpec;
import dev.edgegateway.api.v1alpha1.IngressSpec;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.view.Snapshot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds a gateway's controllers: the default one, and those of its ingress classes and its Gateways. */
final class Controllers {
    /** Which controller gets the names of each ingress class, and of each Gateway by its namespace and name. */
    record Choice(
            Controller standard,
            Map<String, Controller> classes,
            Map<String, Controller> gateways,
            boolean forwardsUnknown) {
        Controller ofClass(String name) {
            return classes.getOrDefault(name, standard);
        }

        Controller ofGateway(String key) {
            return gateways.getOrDefault(key, standard);
        }
    }

    /** An item of the spec that may have a controller of its own. Its Service is null if it uses the default one. */
    private record Item(
            Map<String, Controller> table,
            String key,
            @Nullable ControllerService service,
            Audience limit) {}

    private final EdgeGatewaySpec spec;
    private final Map<String, ControllerService> others = new TreeMap<>();
    private final Set<String> aliases = new TreeSet<>();
    private final ControllerService standard;
    private final boolean anyLacksHttp;
    private final Choice choice;

    /** Bad items of the spec are added to the faults. */
    Controllers(EdgeGatewaySpec spec, Snapshot snapshot, List<Problem> faults) {
        this.spec = spec;
        ControllerFinder finder = new ControllerFinder(spec, snapshot);
        Map<String, Controller> classes = new HashMap<>();
        Map<String, Controller> gateways = new HashMap<>();
        List<Item> items = new ArrayList<>();
        for (IngressSpec.ClassController item : spec.ingress().classes()) {
            String field = "spec.ingress.classes[" + item.name() + "]";
            items.add(new Item(
                    classes,
                    item.name(),
                    item.service() == null
                            ? null
                            : finder.named(field + ".service", item.service(), item.proxyProtocol()),
                    SpecSources.audience(field + ".allowedSources", item.allowedSources(), faults)));
        }
        for (GatewayApiSpec.Reference item : spec.gatewayApi().gateways()) {
            String field = "spec.gatewayApi.gateways[" + item.key() + "]";
            items.add(new Item(
                    gateways,
                    item.key(),
                    finder.ofGateway(field, item),
                    SpecSources.audience(field + ".allowedSources", item.allowedSources(), faults)));
        }
        // Where the default ports lead nowhere, the controller with the widest audience takes their place.
        standard = items.stream()
                .filter(item -> item.service() != null && finder.hasNoDefault())
                .max(Comparator.comparing(item -> item.limit().anywhere().size()))
                .map(Item::service)
                .orElseGet(finder::standard);
        anyLacksHttp = standard.lacksHttp()
                || items.stream()
                        .anyMatch(
                                item -> item.service() != null && item.service().lacksHttp());
        List<Audience> limitsOfStandard = new ArrayList<>();
        for (Item item : items) {
            ControllerService service = item.service();
            if (service == null || service.isSameAs(standard)) {
                item.table().putIfAbsent(item.key(), controller(Destination.WORKERS, standard, item.limit()));
                // An item without a Service limits only its own names, since it may be one of many at that controller.
                limitsOfStandard.add(service == null ? Audience.NOBODY : item.limit());
                Stream.ofNullable(service).map(ControllerService::name).forEach(aliases::add);
            } else {
                others.putIfAbsent(service.name(), service);
                item.table().putIfAbsent(item.key(), controller(service.name(), service, item.limit()));
            }
        }
        boolean limited = items.stream()
                .anyMatch(item -> item.service() != null && item.service().isSameAs(standard));
        Audience limit =
                limited ? limitsOfStandard.stream().reduce(Audience::union).orElseThrow() : Audience.EVERYONE;
        boolean forward = spec.unknownNames().equals("Forward");
        if (forward && !limit.isEveryone()) {
            faults.add(
                    new Problem(
                            Reason.SPEC_INVALID,
                            "spec.unknownNames: Forward would send strangers to a controller that has allowedSources, so"
                                    + " unknown names are refused. Set workers.service to a public controller, or remove the field."));
        }
        // The fault of a gateway's only controller is that of its config.
        if (!others.isEmpty()) {
            Stream.concat(Stream.of(standard), others.values().stream())
                    .flatMap(service -> Stream.ofNullable(service.fault()))
                    .forEach(faults::add);
            if (standard.fault() != null) {
                aliases.add(standard.name());
            }
        }
        choice = new Choice(
                controller(Destination.WORKERS, standard, limit), classes, gateways, forward && limit.isEveryone());
    }

    private Controller controller(String name, ControllerService service, Audience limit) {
        return new Controller(
                name,
                limit,
                !service.lacksHttp(),
                !service.lacksHttps(),
                !service.lacksHttps() && (spec.http().redirect() || !anyLacksHttp),
                spec.http().acmeFromAnywhere(),
                service.fault());
    }

    /** The names of a controller that has no HTTP port are redirected, whatever {@code http.redirect} says. */
    boolean needRedirect() {
        return spec.http().redirect() || anyLacksHttp;
    }

    /** The clients that the controller at one of these NodePorts may get, if a controller is there. */
    Optional<Audience> limitAt(int http, int https) {
        Predicate<ControllerService> isThere =
                service -> (http != 0 && service.http() == http) || (https != 0 && service.https() == https);
        return isThere.test(standard)
                ? Optional.of(choice.standard().limit())
                : Stream.concat(choice.classes().values().stream(), choice.gateways().values().stream())
                        .filter(controller ->
                                others.containsKey(controller.name()) && isThere.test(others.get(controller.name())))
                        .map(Controller::limit)
                        .reduce(Audience::union);
    }

    Choice choice() {
        return choice;
    }

    ControllerService standard() {
        return standard.withAliases(List.copyOf(aliases));
    }

    /** Those beside the default one, in the order of their names. */
    List<ControllerService> others() {
        return List.copyOf(others.values());
    }
}
