package dev.edgegateway.cli.run;

import ch.qos.logback.classic.Level;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.Kubeconfig;
import dev.edgegateway.controller.EdgeOperator;
import dev.edgegateway.controller.QueueMetricsHelp;
import dev.edgegateway.host.Fleet;
import dev.edgegateway.host.LeaseGuard;
import dev.edgegateway.runtime.Endpoints;
import dev.edgegateway.runtime.HeapTrimming;
import dev.edgegateway.runtime.Leadership;
import dev.edgegateway.runtime.Logs;
import dev.edgegateway.runtime.Sigterm;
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
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

@Command(name = "run", description = "Runs the operator, with KUBECONFIG or the pod's account.", sortOptions = false)
public final class RunCommand implements Callable<Integer> {
    private static final int USAGE = 2;

    @Option(
            names = {"-n", "--namespace"},
            required = true,
            paramLabel = "NS",
            description = "The namespace of its Secrets, ConfigMaps and Lease.")
    String namespace = "";

    @Option(names = "--leader-elect", description = "Work only while holding the Lease, and exit on losing it.")
    boolean leaderElect;

    @Option(
            names = "--identity",
            paramLabel = "NAME",
            description = "Its name in the Lease, which no other process may have. Default: a random one.")
    String identity = "";

    @Option(
            names = "--lease-seconds",
            paramLabel = "N",
            description = "How long a standby waits for a silent leader, from 5 to 600. Default: 15.")
    int leaseSeconds = 15;

    @Option(
            names = "--http-port",
            paramLabel = "PORT",
            description = "Serve /metrics, /healthz and /readyz on this port. Default: no port.")
    int httpPort;

    @Option(names = "--http-address", paramLabel = "ADDRESS", description = "Where to serve them. Default: everywhere.")
    String httpAddress = "";

    @Option(names = "--log-format", paramLabel = "text|json", description = "Default: text.")
    String logFormat = "text";

    @Option(
            names = {"-v", "--verbose"},
            description = "Log each retry too.")
    boolean verbose;

    private final ThreadMonitor threads = new ThreadMonitor();
    private volatile @Nullable EdgeOperator operator;
    private volatile @Nullable Leadership leadership;
    private volatile boolean working;
    private volatile boolean stopping;

    @Override
    public Integer call() {
        String mistake = mistake();
        if (mistake != null) {
            System.err.println(mistake);
            return USAGE;
        }
        Logs.toStderr(verbose ? Level.DEBUG : Level.INFO, Logs.Format.valueOf(logFormat.toUpperCase(Locale.ROOT)));
        Sigterm.exitsWith(ExitCode.OK);
        PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        registry.config().meterFilter(new QueueMetricsHelp());
        Gauge.builder("edgegateway.leader", () -> working ? 1 : 0)
                .description("1 if this process is the one at work, and 0 if it stands by")
                .register(registry);
        if (httpPort != 0 && !listen(registry)) {
            return 1;
        }

        HeapTrimming.start(threads);
        KubernetesClient client = connect();
        Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
        Leadership candidate = leaderElect ? stand(client) : null;
        EdgeOperator wired = new EdgeOperator(
                client,
                namespace,
                new Fleet.Shared(new SshShell(), candidate == null ? LeaseGuard.UNCONTESTED : candidate, threads),
                registry);
        operator = wired;
        CompletableFuture<?> end = candidate == null ? new CompletableFuture<Void>() : awaitTerm(candidate);
        // The Lease can be lost while the watches sync, so they do that on another thread.
        CompletableFuture<Void> failed = new CompletableFuture<>();
        if (!end.isDone()) {
            threads.start("start", progress -> start(wired, client, failed));
        }
        CompletableFuture.anyOf(end, failed).join();
        if (end.isDone() && !stopping) {
            log().error("Lost the Lease, so this process ends. The hosts keep serving.");
        }
        return 1;
    }

    private @Nullable String mistake() {
        if (!logFormat.equals("text") && !logFormat.equals("json")) {
            return "--log-format is text or json, not " + logFormat;
        }
        if (httpPort < 0 || httpPort > 65_535) {
            return "--http-port is from 1 to 65535, not " + httpPort;
        }
        return leaseSeconds < 5 || leaseSeconds > 600 ? "--lease-seconds is from 5 to 600, not " + leaseSeconds : null;
    }

    private boolean listen(PrometheusMeterRegistry registry) {
        InetSocketAddress address =
                httpAddress.isEmpty() ? new InetSocketAddress(httpPort) : new InetSocketAddress(httpAddress, httpPort);
        try {
            new Endpoints(registry, threads, this::isReady).listen(address);
            return true;
        } catch (IOException e) {
            log().error("Cannot listen on {}:{}: {}", httpAddress, httpPort, e.getMessage());
            return false;
        }
    }

    /** A standby is ready too, or a rolling update would wait for it for ever. */
    private boolean isReady() {
        Leadership current = leadership;
        return working || (current != null && current.sawLeader());
    }

    private static KubernetesClient connect() {
        // A NAT may forget any connection. Over HTTP/1.1 a request that times out closes its own, and by then the idle
        // ones have expired too. Over HTTP/2 every request would go on using the one that is silent.
        System.setProperty("jdk.httpclient.keepalive.timeout", "10");
        Config config = Config.autoConfigure(null);
        config.setHttp2Disable(true);
        // The watches and the writers pace their own tries.
        config.setRequestRetryBackoffLimit(0);
        // The SDK's one list is slow in a pod that is short of CPU, and its failure ends the process.
        config.setRequestTimeout(60_000);
        return Kubeconfig.client(config);
    }

    private Leadership stand(KubernetesClient client) {
        Leadership candidate = new Leadership(
                client,
                threads,
                namespace,
                identity.isBlank() ? UUID.randomUUID().toString() : identity,
                Duration.ofSeconds(leaseSeconds));
        leadership = candidate;
        return candidate;
    }

    /** Waits to be elected, and gives the end of the term. */
    private static CompletableFuture<?> awaitTerm(Leadership candidate) {
        CompletableFuture<?> lost = candidate.lost();
        CompletableFuture.anyOf(candidate.won(), lost).join();
        return lost;
    }

    private void start(EdgeOperator wired, KubernetesClient client, CompletableFuture<Void> failed)
            throws InterruptedException {
        try {
            wired.start();
            working = true;
        } catch (ApiFailure | RuntimeException e) {
            if (!stopping) {
                log().error(
                                "Cannot watch the cluster at {}. It must be reachable, have the CRDs, and let this account list and watch. {}",
                                client.getMasterUrl(),
                                ApiFailure.of(e).getMessage());
            }
            failed.complete(null);
        }
    }

    /** The work ends before the Lease is released, so that two processes do not overlap. */
    private void stop() {
        stopping = true;
        working = false;
        Leadership current = leadership;
        EdgeOperator wired = operator;
        try (current) {
            if (wired != null) {
                wired.close();
            }
        }
    }

    /** Not a constant, since the other commands should not pay for setting up logging. */
    private static Logger log() {
        return LoggerFactory.getLogger(RunCommand.class);
    }
}
