package dev.edgegateway.runtime;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.host.LeaseGuard;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.runtime.threads.ThreadProgress;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This process's one term as the holder of the Lease. It does not stand again after losing it.
 *
 * <p>The leader sends a renewal every second, without waiting for the answer to the previous one. So a slow answer
 * still counts, and a silent connection costs only a second. The client's own elector sends one request at a time, and
 * no timeout for that request suits both cases.
 */
final class Leadership implements LeaseGuard, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Leadership.class);
    private static final Duration INTERVAL = Duration.ofSeconds(1);
    private static final Duration HANGING = Duration.ofMinutes(2);
    private static final int OK = 200;

    private final ElectionLease lease;
    private final String identity;
    private final Duration renewDeadline;
    private final CompletableFuture<Void> won = new CompletableFuture<>();
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private final AtomicInteger lastAnswer = new AtomicInteger(OK);

    /** When the newest write that succeeded was sent, by {@link System#nanoTime}. The Lease cannot be older than that. */
    private final AtomicLong confirmed = new AtomicLong(System.nanoTime());

    private volatile String otherLeader = "";

    /** Stands for election at once, in the background. */
    Leadership(ApiServer api, ThreadMonitor threads, String namespace, String identity, Duration duration) {
        this.identity = identity;
        lease = new ElectionLease(api, namespace, identity, duration);
        // The last third is this process's time to stop, before a standby may start.
        renewDeadline = duration.multipliedBy(2).dividedBy(3);
        threads.start("election", this::run);
    }

    CompletableFuture<Void> won() {
        return won;
    }

    /** Completes when the Lease is lost, or the election stops for any other reason. */
    CompletableFuture<Void> ended() {
        return ended;
    }

    /** Whether this process has reached the API server and found another one at work. */
    boolean sawLeader() {
        return !otherLeader.isEmpty();
    }

    private void run(ThreadProgress progress) throws InterruptedException {
        try {
            while (!ended.isDone()) {
                progress.busy(HANGING);
                if (!won.isDone()) {
                    tryToWin();
                } else if (nanosLeft() > 0) {
                    renewInBackground();
                } else {
                    return;
                }
                TimeUnit.NANOSECONDS.sleep(
                        won.isDone() ? Math.min(INTERVAL.toNanos(), nanosLeft()) : INTERVAL.toNanos());
            }
        } finally {
            ended.complete(null);
        }
    }

    private long nanosLeft() {
        return renewDeadline.toNanos() - (System.nanoTime() - confirmed.get());
    }

    private void tryToWin() throws InterruptedException {
        try {
            ElectionLease.Seen seen = lease.read();
            String holder = seen.holderAt(Instant.now());
            if (holder.isEmpty() || holder.equals(identity)) {
                long sent = System.nanoTime();
                lease.take(seen).get();
                confirm(sent);
                LOG.info("Leading as {}", identity);
                won.complete(null);
            } else if (!holder.equals(otherLeader)) {
                otherLeader = holder;
                LOG.info("Standing by, as {} holds the Lease", holder);
            }
        } catch (IOException | ExecutionException e) {
            logOnce(ApiFailure.of(e));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback handles the only failure that there can be.
    private void renewInBackground() {
        long sent = System.nanoTime();
        lease.renew().whenComplete((done, thrown) -> {
            if (thrown == null) {
                confirm(sent);
            } else if (ElectionLease.isHeldByAnother(ApiFailure.of(thrown))) {
                ended.complete(null);
            } else if (sent - confirmed.get() > 0) {
                logOnce(ApiFailure.of(thrown));
            }
        });
    }

    private void confirm(long sent) {
        confirmed.accumulateAndGet(sent, (newest, next) -> next - newest > 0 ? next : newest);
        lastAnswer.set(OK);
    }

    private void logOnce(ApiFailure failure) {
        // A conflict only means that another process was quicker.
        if (lastAnswer.getAndSet(failure.code()) != failure.code() && !failure.isConflict()) {
            LOG.warn("Cannot use the Lease {}, and will try again: {}", ElectionLease.NAME, failure.getMessage());
        }
    }

    @Override
    public Optional<Problem> renew() {
        if (!won.isDone() || ended.isDone()) {
            return notRenewed("it does not hold it");
        }
        try {
            lease.renew().get();
            return Optional.empty();
        } catch (ExecutionException e) {
            ApiFailure failure = ApiFailure.of(e);
            return notRenewed(
                    ElectionLease.isHeldByAnother(failure) ? "another process holds it" : failure.getMessage());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return notRenewed("it is stopping");
        }
    }

    private static Optional<Problem> notRenewed(String why) {
        return Optional.of(new Problem(
                Reason.LEASE_NOT_RENEWED,
                "the operator cannot renew the Lease " + ElectionLease.NAME + ", so it leaves the host as it is: " + why
                        + "."));
    }

    /** Releases the Lease, so that a standby need not wait for it to expire. The caller stops all work first. */
    @Override
    public void close() {
        if (!ended.complete(null) || !won.isDone()) {
            return;
        }
        try {
            lease.release().join();
            LOG.info("Released the Lease");
        } catch (CompletionException e) {
            if (!ElectionLease.isHeldByAnother(ApiFailure.of(e))) {
                LOG.warn(
                        "Cannot release the Lease, so it will expire: {}",
                        ApiFailure.of(e).getMessage());
            }
        }
    }
}
