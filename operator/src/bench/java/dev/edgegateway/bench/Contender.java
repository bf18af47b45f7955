package dev.edgegateway.bench;

import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Folders;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A HAProxy with one thread and a core to itself, under load from another core. */
final class Contender implements AutoCloseable {
    /** @param busy the share of its core that HAProxy used */
    record Rate(double perSecond, double busy) {}

    private static final int UNLISTED_NAMES = 10_000_000;

    private final String address;
    private final int httpPort;
    private final int httpsPort;
    private final int names;
    private final Daemon haproxy;
    private final Path request = Folders.temporary().resolve("request");

    Contender(String label, Path config, String address, int httpPort, int httpsPort, int names) {
        this.address = address;
        this.httpPort = httpPort;
        this.httpsPort = httpsPort;
        this.names = names;
        // HAProxy starts one thread for each core that it may use.
        haproxy = Daemon.start(
                "bench-" + label,
                Command.of("taskset", "-c", Machine.outerCores().get(0), "haproxy", "-db", "-f", config)
                        .environment("EDGEGATEWAY_RELEASE", "."));
        Client client = new Client(address, httpPort, httpsPort);
        String last = Report.text(Site.LISTED, names - 1);
        haproxy.await(
                "serve and redirect its last name, and refuse another",
                () -> client.http(last, Probe.CHALLENGE).served()
                        && client.http(last).status() == 301
                        && client.http(Report.text(Site.UNLISTED, 0)).status() == 403);
    }

    static Command onLoadCore(String program) {
        return Command.of("taskset", "-c", Machine.outerCores().get(1), program);
    }

    Rate measure(Traffic traffic, int seconds) throws IOException, GeneralSecurityException {
        String format = traffic.isMiss() ? Site.UNLISTED : Site.LISTED;
        String name = Report.text(format, 0);
        Files.writeString(request, traffic.request(name), StandardCharsets.ISO_8859_1);
        Duration cpuBefore = cpu();
        String output = onLoadCore("wrk")
                .arguments("-t1", "-c32", "-d" + seconds, "-s", "hack/lib/bench-load.lua")
                .arguments("http://" + address + ":" + (traffic.isTls() ? httpsPort : httpPort))
                .arguments("--", request, name, format, traffic.isMiss() ? UNLISTED_NAMES : names)
                .output();
        double cpuMicros = cpu().minus(cpuBefore).toNanos() / 1e3;
        // Microseconds, then: answered below 400, answered from 400 on, closed with no answer, other errors.
        long[] result = Stream.of(
                        output.substring(output.indexOf("RESULT ") + 7).strip().split(" "))
                .mapToLong(Long::parseLong)
                .toArray();
        long expected = switch (traffic) {
            case REDIRECTED, FORWARDED -> result[1];
            case DENIED, TLS_FORWARDED -> result[2];
            case TLS_CLOSED -> result[3];
        };
        if (expected == 0 || expected < 0.999 * LongStream.of(result).skip(1).sum()) {
            throw new IllegalStateException("Not the answers that " + traffic + " should get:\n" + output);
        }
        return new Rate(expected * 1e6 / result[0], cpuMicros / result[0]);
    }

    @Override
    public void close() {
        haproxy.close();
    }

    private Duration cpu() {
        return haproxy.process().info().totalCpuDuration().orElseThrow();
    }
}
