package dev.edgegateway.lab;

import java.nio.file.Path;

/** Let's Encrypt's test server, with a DNS server that answers every name with the address of one edge. */
public final class Pebble implements AutoCloseable {
    private final Path folder = Folders.temporary();
    private final int port = Ports.reserve();
    private final int managementPort = Ports.reserve();
    private final String address;
    private final Daemon dns;
    private final Daemon authority;

    /** It listens on the first address, and fetches challenges from the second. */
    public Pebble(String address, String edgeAddress, int httpPort) {
        this.address = address;
        // Ports holds the UDP port of the same number on 127.0.0.1.
        String resolver = "127.0.0.2:" + Ports.reserve();
        dns = Daemon.start(
                "dns-" + port,
                Command.of("pebble-challtestsrv", "-dns01=" + resolver, "-defaultIPv4=" + edgeAddress, "-defaultIPv6=")
                        .arguments("-management=127.0.0.1:" + Ports.reserve(), "-http01=", "-https01=", "-tlsalpn01="));
        Path key = folder.resolve("server.key");
        Command.of("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes")
                .arguments("-subj", "/CN=pebble", "-addext", "subjectAltName=IP:" + address)
                .arguments("-keyout", key, "-out", serverCertificate())
                .output();
        Path config = Folders.write(folder.resolve("pebble.json"), """
                {"pebble": {"listenAddress": "%1$s:%2$d", "managementListenAddress": "%1$s:%3$d",
                            "certificate": "%4$s", "privateKey": "%5$s", "httpPort": %6$d}}
                """.formatted(
                        address, port, managementPort, serverCertificate(), key, httpPort));
        authority = Daemon.start(
                "pebble-" + port,
                Command.of("pebble", "-config", config, "-dnsserver", resolver)
                        .environment("PEBBLE_VA_NOSLEEP", 1)
                        .environment("PEBBLE_WFE_NONCEREJECT", 0));
        dns.awaitLog("Starting challenge servers");
        authority.awaitLog("ACME directory available");
    }

    public String directory() {
        return "https://" + address + ":" + port + "/dir";
    }

    /** What an ACME client must trust to reach the directory. */
    public Path serverCertificate() {
        return folder.resolve("server.crt");
    }

    /** The root of the certificates that it issues, as PEM. */
    public String root() {
        return Command.of("curl", "--disable", "--silent", "--fail", "--noproxy", "*", "--cacert", serverCertificate())
                .arguments(
                        "--retry", 5, "--retry-connrefused", "https://" + address + ":" + managementPort + "/roots/0")
                .output();
    }

    @Override
    public void close() {
        authority.close();
        dns.close();
    }
}
