package dev.edgegateway.cli.push;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.WorkersSpec;
import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.haproxy.Section;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Web;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ServiceView;
import dev.edgegateway.view.Snapshot;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** With the cluster down, only a host still knows the NodePorts of the controllers. This makes Services of them again. */
final class HostControllers {
    private final EdgeGatewaySpec spec;
    private final List<Pool> pools;
    private final ConfigText text;

    private HostControllers(EdgeGatewaySpec spec, ConfigFile present) {
        this.spec = spec;
        pools = present.pools();
        text = new ConfigText(present.text());
    }

    /** A Service in the files counts before that of the host, if it has its NodePorts. */
    static Snapshot addTo(Snapshot files, EdgeGatewaySpec spec, @Nullable ConfigFile present) {
        if (present == null) {
            return files;
        }
        List<ServiceView> given = files.all(Kinds.SERVICE);
        Stream<ServiceView> known = new HostControllers(spec, present)
                .services()
                .filter(service -> service.gateway().isEmpty()
                        || given.stream()
                                .noneMatch(one -> hasPorts(one) && one.gateway().equals(service.gateway())));
        // The planner takes the first Service of a name.
        return files.with(
                Kinds.SERVICE,
                Stream.concat(given.stream(), known)
                        .sorted(Comparator.comparing(service -> !hasPorts(service)))
                        .toList());
    }

    private static boolean hasPorts(ServiceView service) {
        return service.http() != 0 || service.https() != 0;
    }

    private Stream<ServiceView> services() {
        // A default controller without a name still tells the planner that the default ports are in use.
        WorkersSpec.Service standard =
                Objects.requireNonNullElse(spec.workers().service(), new WorkersSpec.Service("", ""));
        return Stream.of(
                        spec.ingress().classes().stream()
                                .flatMap(item -> Stream.ofNullable(item.service()))
                                .flatMap(this::named),
                        spec.gatewayApi().gateways().stream()
                                .flatMap(item -> item.service() != null
                                        ? named(item.service())
                                        : service(
                                                Web.Controller.ofGateway(item.namespace(), item.name()),
                                                item.namespace(),
                                                "",
                                                item.key())),
                        service(Destination.WORKERS, standard.namespace(), standard.name(), ""))
                .flatMap(services -> services);
    }

    private Stream<ServiceView> named(WorkersSpec.Service wanted) {
        return service(
                Web.Controller.ofService(wanted.namespace(), wanted.name()), wanted.namespace(), wanted.name(), "");
    }

    private Stream<ServiceView> service(String controller, String namespace, String name, String gateway) {
        return pools.stream()
                .filter(pool -> pool.destination().matches(Pattern.quote(controller) + "(_none|_v1|_v2)?")
                        && !pool.ports().isEmpty())
                .limit(1)
                .map(pool -> {
                    // A controller that is also the default one has no backends of its own.
                    String backend = backend(pool.destination() + "_http")
                                    .or(() -> backend(pool.destination() + "_https"))
                                    .isPresent()
                            ? pool.destination()
                            : Destination.WORKERS;
                    int http = port(pool, backend + "_http", 0);
                    int https = port(pool, backend + "_https", pool.ports().size() - 1);
                    return new ServiceView(
                            namespace, name, http, https, healthPort(backend), gateway, Set.of(), null, Set.of());
                });
    }

    /** A pool lists its HTTP port and then its HTTPS port. The config tells which one it is, if there is just one. */
    private int port(Pool pool, String backend, int index) {
        boolean has = pool.ports().size() > 1
                || backend(backend)
                        .map(section -> pool.servers().isEmpty()
                                || section.lines().stream().anyMatch(line -> line.is("server")))
                        .orElse(backend.endsWith(spec.https().enabled() ? "_https" : "_http"));
        return has ? pool.ports().get(index).number() : 0;
    }

    /** An own template may name the backends of its only controller freely. */
    private int healthPort(String controller) {
        List<Section> own = Stream.of("_http", "_https")
                .flatMap(scheme -> backend(controller + scheme).stream())
                .toList();
        return (own.isEmpty() ? text.sections() : own)
                .stream()
                        .flatMapToInt(section -> section.checkPort().stream())
                        .findFirst()
                        .orElse(0);
    }

    private Optional<Section> backend(String name) {
        return text.sections().stream()
                .filter(section -> section.heading().words().equals(List.of("backend", name)))
                .findFirst();
    }
}
