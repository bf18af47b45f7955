package dev.edgegateway.cli;

import dev.edgegateway.apiserver.ApiFailure;
import dev.edgegateway.apiserver.ApiServer;
import dev.edgegateway.apiserver.Write;
import dev.edgegateway.host.Mandate;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.vitals.Pulse;
import dev.edgegateway.vitals.Vitals;
import io.fabric8.kubernetes.client.ConfigBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderCallbacks;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElectionConfigBuilder;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElector;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaderElectionRecord;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaseLock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This process's one term as the holder of the Lease. It does not stand again after losing it. */
final class Leadership implements Mandate, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Leadership.class);
    private static final String LEASE = "edgegateway";
    private static final Duration RETRY = Duration.ofSeconds(1);

    private static final Duration MANDATE_PATIENCE = Duration.ofSeconds(5);
    private static final DateTimeFormatter MICRO_TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSSSSX", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private final ApiServer api;
    private final String path;
    private final String identity;
    private final LeaderElector elector;
    private final CompletableFuture<Void> won = new CompletableFuture<>();
    private final CompletableFuture<Void> lost = new CompletableFuture<>();
    private final CompletableFuture<?> election;
    private volatile boolean sawLeader;

    /** Stands for election at once, in the background. */
    Leadership(KubernetesClient client, Vitals vitals, String namespace, String identity, Duration lease) {
        this.identity = identity;
        api = new ApiServer(client);
        path = "/apis/coordination.k8s.io/v1/namespaces/" + namespace + "/leases/" + LEASE;
        // The elector looks at its deadline only between requests, so one that hangs must end well within the lease.
        // It has a connection of its own: in a shared pool, each one that has gone silent would cost it a try.
        KubernetesClient impatient = Kubeconfig.client(new ConfigBuilder(client.getConfiguration())
                .withRequestTimeout((int) lease.dividedBy(5).toMillis())
                .withRequestRetryBackoffLimit(0)
                .build());
        Pulse pulse = vitals.register("election");
        elector = impatient
                .leaderElector()
                .withConfig(new LeaderElectionConfigBuilder()
                        .withName(LEASE)
                        .withLock(new ReportingLock(namespace, identity, () -> pulse.busy(lease.plusMinutes(1))))
                        .withLeaseDuration(lease)
                        .withRenewDeadline(lease.multipliedBy(2).dividedBy(3))
                        .withRetryPeriod(RETRY)
                        .withLeaderCallbacks(
                                new LeaderCallbacks(() -> won.complete(null), () -> lost.complete(null), this::heldBy))
                        .build())
                .build();
        election = elector.start();
    }

    /** One request both checks the holder and renews, so a standby that takes over does so before it or not at all. */
    @Override
    public Optional<Problem> renew() {
        if (!won.isDone() || lost.isDone() || election.isDone()) {
            return notRenewed("it does not hold it");
        }
        Write renewal = Write.setIf(
                path, "/spec/holderIdentity", identity, "/spec/renewTime", MICRO_TIME.format(Instant.now()));
        try {
            api.send(renewal, MANDATE_PATIENCE).get();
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

    CompletableFuture<Void> won() {
        return won;
    }

    /** Also completes if the election ends in any other way. */
    CompletableFuture<?> lost() {
        return CompletableFuture.anyOf(lost, election.handle((result, failure) -> true));
    }

    /** Whether it has reached the API server and found another process at work. */
    boolean sawLeader() {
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

    /** Says why the Lease is out of reach, once for each cause. */
    private static final class ReportingLock extends LeaseLock {
        private final Runnable alive;
        private int lastFailure;

        /** @param alive called at the start of each try */
        ReportingLock(String namespace, String identity, Runnable alive) {
            super(namespace, LEASE, identity);
            this.alive = alive;
        }

        @Override
        public synchronized LeaderElectionRecord get(KubernetesClient client) {
            alive.run();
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
            write(() -> super.update(client, record));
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
                        LEASE,
                        ApiFailure.of(e).getMessage());
            }
            lastFailure = e.getCode();
            return e;
        }
    }
}
