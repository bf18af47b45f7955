package dev.edgegateway.runtime;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.Write;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaderElectionRecord;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaseLock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The Lease, as the client's elector uses it. It says why the Lease is out of reach, once for each cause. The elector would
 * read the Lease before each renewal, which is most of an idle operator's work, so a leader renews in one request.
 */
final class ElectionLock extends LeaseLock {
    static final String NAME = "edgegateway";

    private static final Logger LOG = LoggerFactory.getLogger(Leadership.class);
    private static final DateTimeFormatter MICRO_TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSSSSX", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private final ApiServer api;
    private final String path;
    private final Duration patience;
    private final Runnable alive;
    private int lastFailure;

    /** The Lease as this process last wrote it, for as long as each renewal goes through. */
    private @Nullable LeaderElectionRecord held;

    private boolean skippedRead;
    private volatile boolean leaving;

    /** @param alive called at the start of each try */
    ElectionLock(ApiServer api, String namespace, String identity, Duration patience, Runnable alive) {
        super(namespace, NAME, identity);
        this.api = api;
        this.patience = patience;
        path = "/apis/coordination.k8s.io/v1/namespaces/" + namespace + "/leases/" + NAME;
        this.alive = alive;
    }

    /** One request both checks the holder and renews, so a standby that takes over does so before it or not at all. */
    Write renewal() {
        return Write.setIf(
                path, "/spec/holderIdentity", identity(), "/spec/renewTime", MICRO_TIME.format(Instant.now()));
    }

    /** A release is a write of the whole Lease, and so needs the read. */
    void prepareRelease() {
        leaving = true;
    }

    @Override
    public synchronized LeaderElectionRecord get(KubernetesClient client) {
        alive.run();
        LeaderElectionRecord known = leaving ? null : held;
        held = null;
        skippedRead = known != null;
        if (known != null) {
            return known;
        }
        try {
            return super.get(client);
        } catch (KubernetesClientException e) {
            throw reported(e);
        }
    }

    @Override
    public synchronized void create(KubernetesClient client, LeaderElectionRecord record) {
        write(() -> super.create(client, record));
    }

    @Override
    public synchronized void update(KubernetesClient client, LeaderElectionRecord record) {
        write(skippedRead ? this::renew : () -> super.update(client, record));
        held = identity().equals(record.getHolderIdentity()) ? record : null;
    }

    private void renew() {
        try {
            api.send(renewal(), patience).join();
        } catch (CompletionException e) {
            ApiFailure failure = ApiFailure.of(e);
            // The holder's test fails with 422, which means what a conflict does.
            throw failure.code() == 422
                    ? new KubernetesClientException(failure.getMessage(), 409, null)
                    : new KubernetesClientException("cannot renew", failure);
        }
    }

    private synchronized void write(Runnable request) {
        try {
            request.run();
            lastFailure = 0;
        } catch (KubernetesClientException e) {
            throw reported(e);
        }
    }

    private synchronized KubernetesClientException reported(KubernetesClientException e) {
        // A conflict means that another process was quicker.
        if (e.getCode() != lastFailure && e.getCode() != 409) {
            LOG.warn(
                    "Cannot use the Lease {}, and will try again: {}",
                    NAME,
                    ApiFailure.of(e).getMessage());
        }
        lastFailure = e.getCode();
        return e;
    }
}
