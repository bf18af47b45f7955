package dev.edgegateway.runtime;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.Kubeconfig;
import dev.edgegateway.cluster.watch.ApiJson;
import dev.edgegateway.controller.EdgeOperator;
import dev.edgegateway.controller.QueueMetricsHelp;
import dev.edgegateway.host.Fleet;
import dev.edgegateway.host.LeaseGuard;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.ssh.SshShell;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Wires the operator to the cluster, the election and the probes, and runs it until the process must end. */
public final class OperatorProcess {
    private static final Logger LOG = LoggerFactory.getLogger(OperatorProcess.class);

    /**
     * @param identity the process's name in the Lease
     * @param leaseDuration how long a standby waits for a silent leader
     */
    public record Election(String identity, Duration leaseDuration) {}

    private final String namespace;
    private final ThreadMonitor threads = new ThreadMonitor();
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final CompletableFuture<Void> startFailed = new CompletableFuture<>();
    private volatile @Nullable EdgeOperator operator;
    private volatile @Nullable Leadership leadership;
    private volatile boolean working;
    private volatile boolean stopping;

    /** @param namespace where the Secrets, the ConfigMaps and the Lease are */
    public OperatorProcess(String namespace) {
        this.namespace = namespace;
        registry.config().meterFilter(new QueueMetricsHelp());
        Gauge.builder("edgegateway.leader", () -> working ? 1 : 0)
                .description("1 if this process is the one at work, and 0 if it stands by")
                .register(registry);
    }

    /**
     * Runs until SIGTERM, which exits with 0. It returns only when the operator cannot go on, and has logged why.
     *
     * @param probes where to serve the probes and the metrics, if anywhere
     * @param election null to work at once, with no Lease
     */
    public void run(@Nullable InetSocketAddress probes, @Nullable Election election) throws BadInput {
        Sigterm.exitsWith(0);
        if (probes != null && !listen(probes)) {
            return;
        }
        HeapTrimming.start(threads);
        Config config = Kubeconfig.load(null, "Set KUBECONFIG, or run this in a Pod.");
        // A list of the SDK's informer that gets no answer is given up in time for another try.
        config.setRequestTimeout(20_000);
        KubernetesClient client = Kubeconfig.client(config, ApiJson.SERIALIZATION);
        Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
        Leadership candidate = election == null ? null : stand(config, election);
        EdgeOperator wired = new EdgeOperator(
                client,
                namespace,
                new Fleet.Shared(new SshShell(), candidate == null ? LeaseGuard.UNCONTESTED : candidate, threads),
                registry);
        operator = wired;

        CompletableFuture<Void> termEnded = candidate == null ? new CompletableFuture<>() : candidate.ended();
        if (candidate != null) {
            CompletableFuture.anyOf(candidate.won(), termEnded).join();
        }
        // The Lease can be lost while the watches sync, so they do that on another thread.
        if (!termEnded.isDone()) {
            threads.start("start", progress -> start(wired, client));
        }
        CompletableFuture.anyOf(termEnded, startFailed).join();
        if (termEnded.isDone() && !stopping) {
            LOG.error("Lost the Lease, so this process ends. The hosts keep serving.");
        }
    }

    private boolean listen(InetSocketAddress address) {
        try {
            new Endpoints(registry, threads, this::isReady).listen(address);
            return true;
        } catch (IOException e) {
            LOG.error("Cannot listen on {}:{}: {}", address.getHostString(), address.getPort(), e.getMessage());
            return false;
        }
    }

    /** A standby is ready too, or a rolling update would wait for it for ever. */
    private boolean isReady() {
        Leadership candidate = leadership;
        return working || (candidate != null && candidate.sawLeader());
    }

    /** The election has its own connections. In a shared pool, each one that has gone silent would cost it a renewal. */
    private Leadership stand(Config config, Election election) throws BadInput {
        Leadership candidate = new Leadership(
                new ApiServer(Kubeconfig.client(config)),
                threads,
                namespace,
                election.identity(),
                election.leaseDuration());
        leadership = candidate;
        return candidate;
    }

    private void start(EdgeOperator wired, KubernetesClient client) throws InterruptedException {
        try {
            wired.start();
            working = true;
        } catch (ApiFailure | RuntimeException e) {
            if (!stopping) {
                LOG.error(
                        "Cannot watch the cluster at {}. It must be reachable, have the CRDs, and let this account list and watch. {}",
                        client.getMasterUrl(),
                        ApiFailure.of(e).getMessage());
            }
            startFailed.complete(null);
        }
    }

    /** The work ends before the Lease is released, so that two processes do not overlap. */
    private void stop() {
        stopping = true;
        working = false;
        Leadership candidate = leadership;
        EdgeOperator wired = operator;
        try (candidate) {
            if (wired != null) {
                wired.close();
            }
        }
    }
}
