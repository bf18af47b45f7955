package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Response;
import dev.edgegateway.lab.Syslog;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.render.ConfigRenderer;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the owner learns about who asks for what: the access log, and {@code edgegateway-host top}. */
class AccessLogIT {
    private static final String CHALLENGE = "/.well-known/acme-challenge/token";
    /** The fields of HAProxy's "option httplog" and "option tcplog". */
    private static final String HTTP_FIELDS =
            "[\\d.]+:\\d+ \\[[^]]+] http \\S+/\\S+ (-?\\d+/){4}\\d+ -?\\d+ \\d+ - - \\S{4}"
                    + " (\\d+/){4}\\d+ \\d+/\\d+ \"[^\"]+\"";

    private static final String TCP_FIELDS =
            "[\\d.]+:\\d+ \\[[^]]+] https \\S+/\\S+ (-?\\d+/){2}\\d+ \\d+ \\S{2} (\\d+/){4}\\d+ \\d+/\\d+";

    @ParameterizedTest
    @EnumSource(HaproxyBuild.class)
    void theLogAndTopSayWhoAskedForWhat(HaproxyBuild build) throws IOException {
        try (Syslog log = new Syslog();
                Edge edge = build.edge().workers(1).create()) {
            String template = ConfigRenderer.BUILT_IN.replace("/dev/log", log.address());
            OldTemplate.create(edge, edge.name(), template);
            edge.patch("template: {configMapName: %s}".formatted(edge.name()));
            edge.patch("routes: [{name: nas, domains: [nas.test], allowedSources: [127.0.0.9],"
                    + " servers: [{name: a, address: 127.0.0.1}]}]");
            edge.allowedDomain("names", "shop.test", "*.blog.test");
            edge.awaitReady();
            edge.awaitServed("shop.test");

            eachLineHasTheNameAndTheVerdict(edge, log);
            aStrangersTextStaysText(edge, log);
            aFloodOfRefusalsIsCountedButNotLogged(edge, log);
            assertThat(log.lines())
                    .filteredOn(line -> line.matches("\\d.*"))
                    .allMatch(line ->
                            line.matches("(" + HTTP_FIELDS + "|" + TCP_FIELDS + ") verdict=[-a-z]+ name=[-\\w.%~]+"));
            theCountsOutliveAReload(edge);
        }
    }

    private static void eachLineHasTheNameAndTheVerdict(Edge edge, Syslog log) {
        Client client = edge.client();
        client.http("A.blog.test.:80", CHALLENGE);
        log.await(" http workers_http/", " 200 ", " verdict=admitted name=a.blog.test");
        client.http("b.blog.test");
        log.await(" 301 ", " verdict=admitted name=b.blog.test");
        client.https("c.blog.test");
        log.await(" https workers_https/", " verdict=admitted name=c.blog.test");
        for (String port : List.of("http", "https")) {
            Function<String, Response> ask = port.equals("http") ? client::http : client::https;
            ask.apply("other.test");
            log.await("] " + port + " ", " verdict=not-listed name=other.test");
            ask.apply("nas.test");
            log.await("] " + port + " ", " verdict=source-not-on-route name=nas.test");
        }
        client.https(Client.NO_SNI);
        log.await("] https ", " verdict=no-name name=-");
        client.raw("GET / HTTP/1.0\r\n\r\n");
        log.await("] http ", " verdict=no-name name=-");
        client.raw("nonsense\r\n\r\n");
        log.await("<BADREQ>", " verdict=bad-request name=-");
    }

    private static void aStrangersTextStaysText(Edge edge, Syslog log) throws IOException {
        // A newer HAProxy does not even parse a Host with a blank or a quote in it.
        edge.client().http("x!verdict=admitted");
        log.await("] http ", " verdict=bad-name name=x%21verdict%3Dadmitted");
        edge.client().http("x verdict=admitted \"\u009b2J");
        edge.client().http("long.test", "/" + "\"".repeat(5000));
        log.await(" verdict=not-listed name=long.test");
        // A name with a line break at its end would pass a regex that ends in "$".
        sayHello(edge, "shop.test\n");
        log.await("] https ", " verdict=bad-name name=shop.test%0A");
        sayHello(edge, "\u001b[2J\nforged");
        log.await("] https ", " verdict=bad-name name=%1B%5B2J%0Aforged");
        assertThat(top(edge)).contains("%1B%5B2J%0Aforged").matches("[ -~\n]+");
    }

    /** Sends a ClientHello with any bytes as its name. */
    private static void sayHello(Edge edge, String name) throws IOException {
        byte[] text = name.getBytes(StandardCharsets.ISO_8859_1);
        ByteBuffer hello = ByteBuffer.allocate(61 + text.length);
        hello.put(new byte[] {22, 3, 1}).putShort((short) (56 + text.length));
        hello.putInt(1 << 24 | (52 + text.length)).putShort((short) 0x303).put(new byte[32]);
        hello.put(new byte[] {0, 0, 2, 0, 0x2f, 1, 0}).putShort((short) (9 + text.length));
        hello.putInt(5 + text.length).putShort((short) (3 + text.length)).put((byte) 0);
        hello.putShort((short) text.length).put(text);
        try (Socket socket = new Socket(edge.host().address(), edge.httpsPort())) {
            socket.getOutputStream().write(hello.array());
            assertThat(socket.getInputStream().read()).isEqualTo(-1);
        } catch (SocketException reset) {
            // HAProxy may close it either way.
        }
    }

    private static void aFloodOfRefusalsIsCountedButNotLogged(Edge edge, Syslog log) throws IOException {
        for (int i = 0; i < 150; i++) {
            assertThat(edge.client().from("127.0.0.20").http("one.test").status())
                    .isEqualTo(403);
        }
        for (int i = 0; i < 400; i++) {
            edge.client().from("127.0.1." + (1 + i % 200)).http("many.test");
            sayHello(edge, "tls.test");
        }
        edge.client().from("127.0.0.20").https("last.blog.test");
        log.await(" verdict=admitted name=last.blog.test");
        assertThat(log.lines())
                .filteredOn(line -> line.endsWith("=one.test"))
                .hasSizeBetween(60, 100)
                .allMatch(line -> line.startsWith("127.0.0.20:"));
        assertThat(log.lines()).filteredOn(line -> line.endsWith("=tls.test")).hasSizeBetween(1, 100);
        assertThat(log.lines()).filteredOn(line -> line.endsWith("=many.test")).hasSizeBetween(100, 350);
    }

    private static void theCountsOutliveAReload(Edge edge) {
        // A HAProxy that has just started waits for counts from a predecessor, and hands none over until it gives up.
        Wait.until(
                "HAProxy to be ready to hand its counts over",
                () -> edge.host().runtime("show peers local").matches("(?s)[^\n]* flags=0x\\w*[37bf] .*"),
                () -> edge.host().runtime("show peers"));
        String counts = "(?s)LAST HOUR  CONNECTIONS  ADMITTED ENTRY\n.* 4 +4  \\*\\.blog\\.test\n"
                + ".*REFUSALS  REFUSED NAME\n +400 +400  many\\.test\n +400 +400  tls\\.test\n +150 +150  one\\.test\n.*";
        assertThat(top(edge)).matches(counts);
        long worker = edge.host().workerPid();
        edge.patch("timeouts: {client: 44s}");
        edge.awaitReady();
        assertThat(edge.host().workerPid()).isNotEqualTo(worker);
        Wait.until("the counts to be handed over", () -> top(edge).matches(counts), () -> top(edge));
    }

    private static String top(Edge edge) {
        return edge.host().exec("perl etc/edgegateway/host.pl top").output();
    }
}
