package dev.edgegateway.controller;

import dev.edgegateway.view.GatewayApiKind;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows one kind of Gateway API, whose CRD may come, go or change its version. One thread steers it. */
final class OptionalWatch<V> implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(OptionalWatch.class);

    private record Synced<V>(String version, Watch<GenericKubernetesResource, V> watch) {}

    private final GatewayApiKind kind;
    private final GatewayApiDiscovery discovery;
    private final Function<GenericKubernetesResource, V> view;
    private final Runnable changed;
    private volatile @Nullable Synced<V> synced;
    private volatile boolean known;

    OptionalWatch(
            GatewayApiKind kind,
            GatewayApiDiscovery discovery,
            Function<GenericKubernetesResource, V> view,
            Runnable changed) {
        this.kind = kind;
        this.discovery = discovery;
        this.view = view;
        this.changed = changed;
    }

    GatewayApiKind kind() {
        return kind;
    }

    /** Whether it has synced or found the kind absent. Until then, having no views means nothing. */
    boolean isKnown() {
        return known;
    }

    List<V> views() {
        Synced<V> current = synced;
        return current == null ? List.of() : List.copyOf(current.watch().views());
    }

    /**
     * If this throws, the views stay as they are.
     *
     * @param version null if discovery does not list the kind
     */
    void follow(@Nullable String version) throws InterruptedException, ExecutionException {
        Synced<V> before = synced;
        if (known && Objects.equals(version, before == null ? null : before.version())) {
            return;
        }
        if (version == null) {
            confirmAbsent();
            synced = null;
            LOG.info("The cluster has no {}s", kind.kind());
        } else {
            synced = sync(version);
            LOG.info("Watching {}s at {}", kind.kind(), version);
        }
        known = true;
        if (before != null) {
            before.watch().close();
        }
        changed.run();
    }

    private void confirmAbsent() {
        try {
            discovery.confirmAbsent(kind);
        } catch (KubernetesClientException e) {
            // Nobody need grant rights on a kind that their cluster lacks. But an API server that is starting refuses
            // everyone, so a refusal is no ground for dropping what has been read.
            if (e.getCode() != HttpURLConnection.HTTP_FORBIDDEN || synced != null) {
                throw e;
            }
        }
    }

    private Synced<V> sync(String version) throws InterruptedException, ExecutionException {
        // An informer that cannot start logs a stack trace, and would on every attempt.
        if (!discovery.answers(kind, version)) {
            throw new KubernetesClientException("the API server lists version " + version + " but does not serve it");
        }
        Watch<GenericKubernetesResource, V> watch =
                new Watch<>(discovery.objects(kind, version), GenericKubernetesResource::new, view, (before, after) -> {
                    if (known) {
                        changed.run();
                    }
                });
        try {
            watch.start().get();
            return new Synced<>(version, watch);
        } catch (InterruptedException | ExecutionException e) {
            watch.close();
            throw e;
        }
    }

    /** Forgets all. It can follow again afterwards. */
    @Override
    public void close() {
        Synced<V> before = synced;
        known = false;
        synced = null;
        if (before != null) {
            before.watch().close();
            changed.run();
        }
    }
}
