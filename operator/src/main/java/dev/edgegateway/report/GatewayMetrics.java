package dev.edgegateway.report;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.cluster.watch.Watch;
import dev.edgegateway.model.Problem;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The operator's metrics. Their names and labels are public. */
public final class GatewayMetrics {
    private static final Duration[] BUCKETS = Stream.of(5, 10, 25, 50, 100, 250, 500, 1000, 2500, 10_000, 60_000)
            .map(Duration::ofMillis)
            .toArray(Duration[]::new);

    private record Series(String name, String description, Tags tags) {}

    private record Shown(Gauge gauge, AtomicInteger value) {}

    private final MeterRegistry registry;
    private final Map<Series, Shown> gauges = new HashMap<>();
    private final Map<Watch<?>, Gauge> ages = new HashMap<>();
    private Set<Tags> hosts = Set.of();

    GatewayMetrics(MeterRegistry registry) {
        this.registry = registry;
    }

    /** Called from one thread, with every gateway. */
    void show(Map<String, EdgeGatewayStatus> statuses) {
        Map<Series, Integer> values = new HashMap<>();
        Set<Tags> present = new HashSet<>();
        statuses.forEach((name, status) -> {
            Tags gateway = Tags.of("gateway", name);
            Condition.find(status.conditions(), Condition.READY)
                    .ifPresent(ready -> values.put(
                            new Series(
                                    "ready",
                                    "1 if the gateway is Ready, with that condition's reason",
                                    gateway.and("reason", ready.reason())),
                            ready.holds() ? 1 : 0));
            values.put(
                    new Series("names", "Entries in the gateway's allowlist", gateway),
                    requireNonNullElse(status.domains(), 0));
            for (EdgeGatewayStatus.OnHost host : status.hosts()) {
                Tags onHost = gateway.and("host", host.name());
                present.add(onHost);
                measure(host, onHost, values);
                // From zero, so that a rate sees the first repair or refusal.
                drift(name, host.name());
                refused(name, host.name(), 0);
            }
        });
        setGauges(values);
        hosts.stream().filter(host -> !present.contains(host)).forEach(this::removeCounts);
        hosts = present;
    }

    /** Called from one thread, with every watch that runs. */
    void showAges(List<Watch<?>> watches) {
        for (Watch<?> watch : List.copyOf(ages.keySet())) {
            if (!watches.contains(watch)) {
                registry.remove(requireNonNull(ages.remove(watch)));
            }
        }
        watches.forEach(watch -> ages.computeIfAbsent(
                watch,
                added -> Gauge.builder("edgegateway.view.age", () -> (System.nanoTime() - added.provedAt()) / 1e9)
                        .description("Time since the view of a kind was last known to be current")
                        .baseUnit("seconds")
                        .tag("kind", added.kind())
                        .register(registry)));
    }

    private static void measure(EdgeGatewayStatus.OnHost host, Tags tags, Map<Series, Integer> values) {
        values.put(
                new Series("host.ready", "1 if the host was seen to serve the current plan", tags),
                host.ready() ? 1 : 0);
        for (EdgeGatewayStatus.PoolHealth pool : host.pools()) {
            Tags inPool = tags.and("pool", pool.name());
            values.put(new Series("servers", "Servers in a pool", inPool), pool.total());
            values.put(
                    new Series("servers.healthy", "Servers in a pool that pass HAProxy's checks", inPool),
                    pool.healthy());
        }
    }

    /** A series that goes on is never registered anew: a scrape that missed it would restart an alert's timer. */
    private void setGauges(Map<Series, Integer> values) {
        values.forEach((series, value) -> gauges.computeIfAbsent(series, added -> register(added, value))
                .value()
                .set(value));
        for (Series series : List.copyOf(gauges.keySet())) {
            if (!values.containsKey(series)) {
                registry.remove(requireNonNull(gauges.remove(series)).gauge());
            }
        }
    }

    private Shown register(Series series, int first) {
        AtomicInteger value = new AtomicInteger(first);
        return new Shown(
                Gauge.builder("edgegateway." + series.name(), value::get)
                        .description(series.description())
                        .tags(series.tags())
                        .register(registry),
                value);
    }

    /**
     * @param problem null if it went through
     * @param sincePlanned zero for a repair or a retry
     */
    public void applied(String gateway, String host, String kind, @Nullable Problem problem, Duration sincePlanned) {
        Tags tags = Tags.of("gateway", gateway, "host", host, "kind", kind);
        Counter.builder("edgegateway.applies")
                .description("Attempts to change a host")
                .tags(tags.and(
                        "outcome",
                        problem == null ? "Applied" : problem.reason().text()))
                .register(registry)
                .increment();
        if (problem == null && !sincePlanned.isZero()) {
            Timer.builder("edgegateway.time.to.go.live")
                    .description("From seeing a change to the host confirming it")
                    .serviceLevelObjectives(BUCKETS)
                    .tags(tags)
                    .register(registry)
                    .record(sincePlanned);
        }
    }

    public void driftRepaired(String gateway, String host) {
        drift(gateway, host).increment();
    }

    public void refused(String gateway, String host, long count) {
        Counter.builder("edgegateway.refused")
                .description("Connections and requests that the host's HAProxy refused")
                .tags("gateway", gateway, "host", host)
                .register(registry)
                .increment((double) count);
    }

    private Counter drift(String gateway, String host) {
        return Counter.builder("edgegateway.drift.repairs")
                .description("Times that a host was found changed, and repaired")
                .tags("gateway", gateway, "host", host)
                .register(registry);
    }

    void remove(String gateway) {
        removeCounts(Tags.of("gateway", gateway));
    }

    private void removeCounts(Tags tags) {
        List<Tag> wanted = tags.stream().toList();
        registry.getMeters().stream()
                .filter(meter ->
                        !(meter instanceof Gauge) && meter.getId().getTags().containsAll(wanted))
                .forEach(registry::remove);
    }
}
