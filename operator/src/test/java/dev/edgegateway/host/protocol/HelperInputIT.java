package dev.edgegateway.host.protocol;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Router;
import dev.edgegateway.lab.TcpFlow;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What the kernel's helper refuses. Each of its runs on a {@link Router} has a cap on memory and on time. */
class HelperInputIT {
    private static final String SERVICE = "servers 10.77.0.11 none\nservice spread http:32000 any\n";
    private static final String SAMPLE = """
            servers 10.77.0.11,10.77.0.12,fd77::11 10.77.0.13
            service sticky http:32000 10.0.0.0/8,10.1.0.0/16,fd00::/8
            tcp 25 30025 any
            udp 53 30053 0.0.0.0,fd77::1
            service spread tcp:30025 none
            tcp 25 30025 10.77.0.1 standby
            20000 30053 spread 10.77.0.11 any any
            deny 10.2.3.4/30
            deny ::/1
            """;
    private static final List<String> PIECES = List.of(
            " ",
            "\n",
            ",",
            ":",
            "::",
            "/",
            "/0",
            "0",
            "9",
            "65536",
            ".",
            "any",
            "none",
            "standby",
            "\0",
            "\r",
            "é",
            ";",
            "}",
            "\"",
            "$x",
            "@x",
            "\\",
            "#",
            "-1",
            "0.0.0.0",
            "255.255.255.255",
            "::ffff:10.77.0.11",
            "tcp",
            "udp",
            "flush ruleset");

    /** Stands in for the helper's last lines. It has nft check the rules of each input, and sends no packet. */
    private static final String DRY_RUN = """
            local $SIG{__WARN__} = sub { print "warning: @_" };
            for my $text (split /\\f/, Files::slurp('/etc/inputs')) {
                my $input = eval { my $parsed = Input::parse($text); Permission::demand($parsed); $parsed } or print($@), next;
                my $rules = Rules::text($input, Health::stored($input), Routes::stored($input));
                print eval { Programs::nft("table inet fuzz {\\n$rules}\\ndelete table inet fuzz\\n") } ? "taken\\n" : "$@$text";
            }
            """;

    @AutoClose
    private final Router router = Router.start(KernelProgram.HELPER);

    @Test
    void aRefusalNamesTheLineAndChangesNothing() {
        router.write("etc/ssh/sshd_config", "Include more.conf\nListenAddress [::]:20022\n");
        router.write("etc/ssh/more.conf", "  port 2222\n");
        router.load(SERVICE + "tcp 22 30025 any\n").output();

        Map.of(
                        "tcp 2222 30025 any",
                        "line 3: TCP port 2222 is kept for the host's SSH",
                        "tcp 20022 30025 any standby",
                        "line 3: TCP port 20022 is kept for the host's SSH",
                        "tcp 53 30025 any",
                        "line 3: TCP port 53 is not among those in /etc/edgegateway-tcp.ports",
                        "udp 25 30025 any",
                        "line 3: UDP port 25 is not among those in /etc/edgegateway-udp.ports",
                        "tcp 25 1 any\ntcp 25 2 ::",
                        "line 4: TCP port 25 is there twice",
                        "servers 10.77.0.11 ::1",
                        "line 3: ::1 cannot be a target",
                        "servers 10.77.0.11 none\ntcp 25 1 any",
                        "line 4: a port needs a service above it",
                        "deny 10.0.0.0/33",
                        "line 3: a range's prefix is too long",
                        "\n".repeat(8_000_000) + "x",
                        "line 3: this is neither a forward nor a denial",
                        "x".repeat(9_000_000),
                        "the input is longer than 8 MiB")
                .forEach((lines, refusal) -> assertThat(
                                router.load(SERVICE + lines).stderr())
                        .isEqualTo("edgegateway-udp: " + refusal + "\n"));

        assertThat(TcpFlow.ask(router.client(1), router.address(), 22)).isNotEmpty();
    }

    @Test
    void aPortThatRootTakesBackOrGivesToSshClosesWithItsConnections() {
        router.load(SERVICE + "tcp 25 30025 any\ntcp 2222 30025 any\ntcp 20000 30025 any\n")
                .output();
        try (TcpFlow mail = new TcpFlow(router.client(1), router.address(), 25)) {
            assertThat(mail.ask()).isNotEmpty();
            router.write("etc/edgegateway-tcp.ports", "2222,20000\n");
            router.write("etc/ssh/sshd_config", "Port 2222\n");

            router.run("edgegateway-udp boot");

            assertThat(mail.ask()).isEmpty();
            assertThat(TcpFlow.ask(router.client(1), router.address(), 2222)).isEmpty();
            assertThat(TcpFlow.ask(router.client(1), router.address(), 20_000)).isNotEmpty();
        }
    }

    @Test
    void aMangledInputIsRefusedByItsLineOrGivesRulesThatNftTakes() {
        int count = Integer.getInteger("helper.inputs", 1500);
        Random random = new Random(Long.getLong("helper.seed", 1));
        router.write(
                "etc/inputs",
                IntStream.range(0, count).mapToObj(index -> mangle(random)).collect(joining("\f")));
        String packages = KernelProgram.HELPER.substring(0, KernelProgram.HELPER.indexOf("exit 0 if eval"));
        router.write("etc/dry-run", packages + DRY_RUN);

        assertThat(router.run("perl /etc/dry-run").lines())
                .allMatch(line -> line.matches("taken|line \\d+: [ -~]+") && !line.contains("dry-run"))
                .hasSize(count)
                .contains("taken");
    }

    private static String mangle(Random random) {
        StringBuilder text = new StringBuilder(SAMPLE);
        for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
            int at = random.nextInt(text.length());
            int from = random.nextInt(SAMPLE.length());
            String piece = switch (random.nextInt(3)) {
                case 0 -> PIECES.get(random.nextInt(PIECES.size()));
                case 1 -> SAMPLE.substring(from, Math.min(SAMPLE.length(), from + random.nextInt(12)));
                default -> "";
            };
            text.replace(at, at + random.nextInt(4), piece.repeat(random.nextInt(20) == 0 ? 5000 : 1));
        }
        return text.toString();
    }

    @Test
    void theLargestInputsStayWithinTheCaps() {
        String servers = IntStream.range(0, 1600)
                .mapToObj(index -> "10.77.%d.%d".formatted(8 + index / 200, 1 + index % 200))
                .collect(joining(",", "servers ", " none\n"));

        assertThat(router.load(servers + "service spread tcp:1 any\n".repeat(100_000))
                        .stderr())
                .contains("line 627: the services have more than");
        assertThat(router.load("servers " + "1::,".repeat(2_000_000) + "::1 none\n")
                        .stderr())
                .contains("line 1: ::1 cannot be a target");
    }
}
