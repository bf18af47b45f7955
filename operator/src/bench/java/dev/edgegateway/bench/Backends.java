package dev.edgegateway.bench;

import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Folders;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One HAProxy that answers on the NodePorts of every Node, far more cheaply than a JVM or a TLS handshake could. It
 * therefore fails the edge's TLS checks, and gets that port's traffic as the backup servers, which are balanced alike.
 */
final class Backends {
    static final String HEADER = "x-backend";
    /** A ClientHello is a bad request here. An edge speaks no HTTP on its TLS port, so only a backend says so. */
    static final int ANSWER_TO_HELLO = 400;

    private Backends() {}

    /** @param haproxy the program, perhaps pinned to a core */
    static Daemon start(Command haproxy, List<String> addresses) {
        return start(haproxy, addresses, "30080", "30443");
    }

    /** Each of the ports may be a range. */
    static Daemon start(Command haproxy, List<String> addresses, String... ports) {
        Path config = Folders.write(Folders.temporary().resolve("haproxy.cfg"), """
                global
                    nbthread 1
                    maxconn 1000
                frontend nodes
                    mode http
                    timeout client 1m
                    http-request return status 200 hdr %s 1
                %s""".formatted(
                HEADER,
                addresses.stream()
                        .flatMap(address -> Stream.of(ports).map(port -> "    bind " + address + ":" + port + "\n"))
                        .collect(Collectors.joining())));
        Daemon daemon = Daemon.start("bench-backends-" + ports[0], haproxy.arguments("-db", "-f", config));
        Client last = new Client(addresses.get(addresses.size() - 1), Integer.parseInt(ports[0].split("-")[0]), 0);
        daemon.await("answer", () -> last.http("any").status() == 200);
        return daemon;
    }
}
