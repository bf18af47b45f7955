package dev.edgegateway.runtime;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.Kubeconfig;
import dev.edgegateway.host.LeaseGuard;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.runtime.threads.ThreadProgress;
import io.fabric8.kubernetes.client.ConfigBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderCallbacks;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElectionConfigBuilder;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElector;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This process's one term as the holder of the Lease. It does not stand again after losing it. */
public final class Leadership implements LeaseGuard, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Leadership.class);
    private static final String LEASE = ElectionLock.NAME;
    private static final Duration RETRY = Duration.ofSeconds(1);

    private static final Duration MANDATE_PATIENCE = Duration.ofSeconds(5);

    private final ApiServer api;
    private final ElectionLock lock;
    private final String identity;
    private final LeaderElector elector;
    private final CompletableFuture<Void> won = new CompletableFuture<>();
    private final CompletableFuture<Void> lost = new CompletableFuture<>();
    private final CompletableFuture<?> election;
    private volatile boolean sawLeader;

    /** Stands for election at once, in the background. */
    public Leadership(
            KubernetesClient client, ThreadMonitor threads, String namespace, String identity, Duration lease) {
        this.identity = identity;
        api = new ApiServer(client);

        // The elector looks at its deadline only between requests, so one that hangs must end well within the lease.
        // It has a connection of its own: in a shared pool, each one that has gone silent would cost it a try.
        KubernetesClient impatient = Kubeconfig.client(new ConfigBuilder(client.getConfiguration())
                .withRequestTimeout((int) lease.dividedBy(5).toMillis())
                .withRequestRetryBackoffLimit(0)
                .build());
        ThreadProgress progress = threads.register("election");
        lock = new ElectionLock(
                new ApiServer(impatient),
                namespace,
                identity,
                lease.dividedBy(5),
                () -> progress.busy(lease.plusMinutes(1)));
        elector = impatient
                .leaderElector()
                .withConfig(new LeaderElectionConfigBuilder()
                        .withName(LEASE)
                        .withLock(lock)
                        .withLeaseDuration(lease)
                        .withRenewDeadline(lease.multipliedBy(2).dividedBy(3))
                        .withRetryPeriod(RETRY)
                        .withLeaderCallbacks(
                                new LeaderCallbacks(() -> won.complete(null), () -> lost.complete(null), this::heldBy))
                        .build())
                .build();
        election = elector.start();
    }

    @Override
    public Optional<Problem> renew() {
        if (!won.isDone() || lost.isDone() || election.isDone()) {
            return notRenewed("it does not hold it");
        }

        try {
            api.send(lock.renewal(), MANDATE_PATIENCE).get();
            return Optional.empty();
        } catch (ExecutionException e) {
            ApiFailure failure = ApiFailure.of(e);
            // That is the answer to a test that fails.
            return notRenewed(failure.code() == 422 ? "another process holds it" : failure.getMessage());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return notRenewed("it is stopping");
        }
    }

    private static Optional<Problem> notRenewed(String why) {
        return Optional.of(new Problem(
                Reason.LEASE_NOT_RENEWED,
                "the operator cannot renew the Lease " + LEASE + ", so it leaves the host as it is: " + why + "."));
    }

    public CompletableFuture<Void> won() {
        return won;
    }

    /** Also completes if the election ends in any other way. */
    public CompletableFuture<?> lost() {
        return CompletableFuture.anyOf(lost, election.handle((result, failure) -> true));
    }

    /** Whether it has reached the API server and found another process at work. */
    public boolean sawLeader() {
        return sawLeader;
    }

    private void heldBy(@Nullable String leader) {
        if (identity.equals(leader)) {
            LOG.info("Leading as {}", identity);
        } else if (leader != null && !leader.isEmpty()) {
            sawLeader = true;
            if (!won.isDone()) {
                LOG.info("Standing by, as {} holds the Lease", leader);
            }
        }
    }

    /** Releases the Lease, so that a standby need not wait for it to expire. Stop all work first. */
    @Override
    public void close() {
        election.cancel(true);
        lock.prepareRelease();
        try {
            if (won.isDone() && elector.release()) {
                LOG.info("Released the Lease");
            }
        } catch (KubernetesClientException e) {
            LOG.warn(
                    "Cannot release the Lease, so it will expire: {}",
                    ApiFailure.of(e).getMessage());
        }
    }
}
