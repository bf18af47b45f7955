package dev.edgegateway.controller;

import dev.edgegateway.api.v1alpha1.GatewayApiSpec;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.view.GatewayApiKind;
import dev.edgegateway.view.GatewayApiRouteView;
import dev.edgegateway.view.ParentView;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows Gateway API while some gateway uses it. Otherwise it has no thread and sends no request. */
final class GatewayApiWatches implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(GatewayApiWatches.class);
    private static final Duration REDISCOVERY = Duration.ofSeconds(3);
    private static final String RIGHTS = "list and watch gateways, httproutes, grpcroutes and tlsroutes of "
            + GatewayApiKind.GROUP + " in all namespaces";

    /**
     * @param synced whether every kind has been read or found absent. A plan made earlier could lack live names.
     * @param trouble why the last attempt failed, if it did
     */
    record State(boolean synced, Optional<Problem> trouble) {
        private static final State UNUSED = new State(true, Optional.empty());

        boolean isFirstAttemptUnderWay() {
            return !synced && trouble.isEmpty();
        }

        /** Why the hosts must be left as they are. Trouble after the sync loses no name, and so holds nothing up. */
        Optional<Problem> hold() {
            return trouble.filter(problem -> !synced);
        }
    }

    private final GatewayApiDiscovery discovery;
    private final Runnable changed;
    private final OptionalWatch<ParentView> gateways;
    private final List<OptionalWatch<GatewayApiRouteView>> routes;
    private final Set<String> users = new HashSet<>();
    private @Nullable Thread thread;
    private volatile @Nullable Problem trouble;

    GatewayApiWatches(KubernetesClient client, Runnable changed) {
        GatewayApiDiscovery found = new GatewayApiDiscovery(client);
        this.discovery = found;
        this.changed = changed;
        gateways = new OptionalWatch<>(GatewayApiKind.GATEWAY, found, ParentView::of, changed);
        routes = Stream.of(GatewayApiKind.values())
                .filter(kind -> kind != GatewayApiKind.GATEWAY)
                .map(kind -> new OptionalWatch<>(kind, found, GatewayApiRouteView::of, changed))
                .toList();
    }

    /** Once synced, it stays so for as long as the gateway uses it. */
    synchronized State stateFor(String gateway, GatewayApiSpec spec) {
        if (spec.gateways().isEmpty()) {
            release(gateway);
            return State.UNUSED;
        }
        users.add(gateway);
        if (thread == null) {
            thread = new Thread(this::run, "gateway api");
            thread.setDaemon(true);
            thread.start();
        }
        return new State(all().stream().allMatch(OptionalWatch::isKnown), Optional.ofNullable(trouble));
    }

    synchronized void release(String gateway) {
        users.remove(gateway);
    }

    List<ParentView> gateways() {
        return gateways.views();
    }

    List<GatewayApiRouteView> routes() {
        return routes.stream().flatMap(watch -> watch.views().stream()).toList();
    }

    private List<OptionalWatch<?>> all() {
        return Stream.<OptionalWatch<?>>concat(Stream.of(gateways), routes.stream())
                .toList();
    }

    private void run() {
        try {
            while (!stopIfUnused()) {
                Problem failure = refresh();
                // The client turns an interrupt into a failure, which is none of the cluster's.
                if (!Thread.currentThread().isInterrupted()) {
                    report(failure);
                }
                Thread.sleep(REDISCOVERY.toMillis());
            }
        } catch (InterruptedException e) {
            all().forEach(OptionalWatch::close);
        }
    }

    private synchronized boolean stopIfUnused() {
        if (users.isEmpty()) {
            all().forEach(OptionalWatch::close);
            trouble = null;
            thread = null;
            LOG.info("No gateway uses Gateway API any more");
        }
        return users.isEmpty();
    }

    /** Gives the first failure. One kind's failure does not keep the others from being followed. */
    private @Nullable Problem refresh() throws InterruptedException {
        Map<GatewayApiKind, String> versions;
        try {
            versions = discovery.versions();
        } catch (RuntimeException e) {
            return problem(
                    "find out which kinds of Gateway API are installed", e, "get /apis/*, as system:discovery does");
        }
        Problem first = null;
        for (OptionalWatch<?> watch : all()) {
            try {
                watch.follow(versions.get(watch.kind()));
            } catch (ExecutionException | RuntimeException e) {
                first = first == null ? problem("read " + watch.kind().plural(), e, RIGHTS) : first;
            }
        }
        return first;
    }

    private void report(@Nullable Problem next) {
        if (!Objects.equals(next, trouble)) {
            if (next != null) {
                LOG.warn("Gateway API: {}", next.message());
            }
            trouble = next;
            changed.run();
        }
    }

    private static Problem problem(String attempt, Throwable failure, String rights) {
        Throwable cause = failure;
        while (!(cause instanceof KubernetesClientException) && cause.getCause() != null) {
            cause = cause.getCause();
        }
        String why = cause instanceof KubernetesClientException refusal
                        && refusal.getCode() == HttpURLConnection.HTTP_FORBIDDEN
                ? "it is forbidden. Let its account " + rights + "."
                : String.valueOf(cause.getMessage()).replaceFirst("\\.$", "") + ". It will try again.";
        return new Problem(Reason.GATEWAY_API_UNAVAILABLE, "the operator cannot " + attempt + ": " + why);
    }

    @Override
    public synchronized void close() {
        if (thread != null) {
            thread.interrupt();
        }
    }
}
