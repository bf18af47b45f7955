package dev.edgegateway.cli.run;

import ch.qos.logback.classic.Level;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.runtime.Logs;
import dev.edgegateway.runtime.OperatorProcess;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

@Command(name = "run", description = "Runs the operator, with KUBECONFIG or the pod's account.", sortOptions = false)
public final class RunCommand implements Callable<Integer> {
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

    @Override
    public Integer call() throws BadInput {
        String mistake = mistake();
        if (mistake != null) {
            System.err.println(mistake);
            return ExitCode.USAGE;
        }
        Logs.toStderr(verbose ? Level.DEBUG : Level.INFO, Logs.Format.valueOf(logFormat.toUpperCase(Locale.ROOT)));
        new OperatorProcess(namespace).run(httpPort == 0 ? null : probes(), leaderElect ? election() : null);
        return ExitCode.SOFTWARE;
    }

    private InetSocketAddress probes() {
        return httpAddress.isEmpty() ? new InetSocketAddress(httpPort) : new InetSocketAddress(httpAddress, httpPort);
    }

    private OperatorProcess.Election election() {
        return new OperatorProcess.Election(
                identity.isBlank() ? UUID.randomUUID().toString() : identity, Duration.ofSeconds(leaseSeconds));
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
}
