package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.assertNoFailure;
import static dev.edgegateway.e2e.HostChecks.assertWhole;
import static dev.edgegateway.e2e.HostChecks.builder;
import static dev.edgegateway.e2e.HostChecks.serving;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Wait;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Changes and faults in a seeded random order. Try others with -Dfaults.seed, -Dfaults.steps and -Dfaults.rounds. */
class RandomFaultsIT {
    private static final int FAULTS_IN_A_ROUND = 5;

    /** Scripts for the host, in which ask sends a runtime command, and $master and $worker are pids. */
    private static final List<String> BY_HAND = List.of(
            "rm run/edgegateway.sock",
            "rm -f run/haproxy.pid",
            "kill -STOP $worker",
            "kill -KILL $worker",
            "kill -KILL $master",
            "kill -USR1 $master",
            "kill -USR2 $master",
            "kill -TTOU $worker",
            "ask disable frontend http",
            "ask shutdown frontend https",
            "ask set maxconn frontend http 0",
            "ask clear map domains.map",
            // A second HAProxy cannot start on our config, since the first one holds the socket of its peers section.
            "! $haproxy -D -f $PWD/etc/haproxy.cfg -p second.pid",
            "sed s/abns@/abns@other-/ etc/haproxy.cfg >etc/copy.cfg; $haproxy -D -f $PWD/etc/copy.cfg -p stranger.pid",
            "echo nonsense >>etc/haproxy.cfg",
            ": >etc/domains.map; kill -USR2 $master",
            ": >etc/edgegateway/state.json",
            "mv etc/edgegateway wiped; rm -r wiped",
            "rm -r etc/edgegateway/releases run/edgegateway.sock",
            "rm etc/haproxy.cfg; kill -TERM $master");

    static IntStream rounds() {
        return IntStream.range(0, Integer.getInteger("faults.rounds", 2));
    }

    @ParameterizedTest
    @MethodSource("rounds")
    void readyAndTheClientAgreeAndTheEdgeComesBackOrSaysWhatToDo(int round) {
        List<String> faults = new ArrayList<>(BY_HAND);
        Collections.shuffle(faults, new Random(Long.getLong("faults.seed", 1) * 1000 + round));
        suffer(Debian.values()[round % 2], faults.subList(0, FAULTS_IN_A_ROUND));
    }

    /** The signal leaves HAProxy 3.0's runtime socket open and silent, so each step of the change has to wait on it. */
    @Test
    void aNewNameDoesNotHoldUpTheAlarmWhileHaproxyIsSilent() {
        // A new name follows every second fault, so the first one does nothing.
        suffer(Debian.TRIXIE, List.of("true", "kill -TTOU $worker"));
    }

    private static void suffer(Debian release, List<String> faults) {
        LoopbackHost host = HostChecks.host(release);
        try (Edge edge = serving(Edge.builder().host(host).spec("resyncSeconds: 30"), "n0.test");
                Agreement agreement = new Agreement(edge, "n0.test")) {
            String newest = "n0.test";
            for (int i = 1; i <= faults.size(); i++) {
                String fault = faults.get(i - 1);
                host.exec("""
                                exec 9<etc/edgegateway/.lock; flock 9
                                ask() { perl -MIO::Socket::UNIX -e '$s = IO::Socket::UNIX->new("run/edgegateway.sock"); print $s "@ARGV\\n"; <$s>' "$@"; }
                                haproxy=%s worker=%d; master=$(cut -d" " -f4 /proc/$worker/stat)
                                { %s; } 9<&-
                                """.formatted(host.haproxy(), host.workerPid(), fault))
                        .output();
                // A new name makes the operator look at once, so every other fault is left for it to find.
                // The loss of the runtime socket, which any second HAProxy replaces, shows only in a new name.
                if (i % 2 == 0 || fault.contains("edgegateway.sock") || fault.contains("$haproxy")) {
                    newest = "n" + i + ".test";
                    edge.ingress("n" + i, newest);
                }
                agreement.askFor(newest);
                if (fault.contains("stranger")) {
                    String pid = host.exec("cat stranger.pid").output().strip();
                    assertThat(edge.awaitReason("NotServing")).contains("process " + pid, "Stop that program");
                    host.exec("kill " + pid).output();
                }
                Wait.until(
                        "the edge to come back after: " + fault,
                        () -> agreement.clientIsServed()
                                && edge.gateway()
                                        .condition("Ready")
                                        .path("status")
                                        .asText()
                                        .equals("True")
                                && isWhole(host),
                        () -> edge.status().toPrettyString());
                assertThat(agreement.longestDisagreement())
                        .as("after: " + fault)
                        .isLessThan(Duration.ofSeconds(20));
            }
            System.out.printf(
                    "%d faults, and Ready and the client disagreed for %d ms at most%n",
                    faults.size(), agreement.longestDisagreement().toMillis());
        }
    }

    private static boolean isWhole(LoopbackHost host) {
        try {
            assertWhole(host);
            return host.exec("test -s etc/edgegateway/state.json").succeeded();
        } catch (AssertionError notYet) {
            return false;
        }
    }

    @ParameterizedTest
    @EnumSource(Debian.class)
    void theHostAlwaysHoldsOneWholeReleaseAndEndsAtTheWantedOne(Debian release) throws InterruptedException {
        long seed = Long.getLong("faults.seed", 1) + release.ordinal();
        Random random = new Random(seed);
        LoopbackHost host = builder(release).behindRelay().start();
        try (Edge edge = serving(Edge.builder().host(host), "steady.test")) {
            Resource domains = edge.allowedDomain("moving");
            Set<String> names = new TreeSet<>();
            Deque<Backend> spare = new ArrayDeque<>();
            Load load = edge.load("steady.test");
            for (int step = 0; step < Integer.getInteger("faults.steps", 60); step++) {
                switch (random.nextInt(10)) {
                    case 0, 1, 2 -> {
                        random.ints(random.nextBoolean() ? 2 : 200, 0, 500)
                                .mapToObj(n -> "n" + n + ".moving.test")
                                .forEach(name -> {
                                    if (!names.remove(name)) {
                                        names.add(name);
                                    }
                                });
                        domains.patchSpec("domains: " + names);
                    }
                    case 3 -> edge.patch("maxConnections: " + (500 + random.nextInt(3)));
                    case 4 ->
                        edge.patch(random.nextBoolean() ? "extraConfig: \"listen typo\\n bnid\"" : "extraConfig: null");
                    case 5 -> {
                        if (spare.isEmpty()) {
                            spare.push(edge.nodes().addWorker());
                        } else {
                            edge.nodes().remove(spare.pop());
                        }
                    }
                    case 6 -> host.relay().cut();
                    case 7 -> host.relay().cutAfter(random.nextInt(60_000));
                    case 8 -> host.relay().refuse();
                    default -> host.relay().resume();
                }
                Thread.sleep(random.nextInt(80));
                assertWhole(host);
                if (random.nextInt(3) == 0) {
                    host.relay().resume();
                }
            }
            host.relay().resume();
            edge.patch("{extraConfig: null, maxConnections: 777}");
            edge.awaitReady();
            domains.awaitReady();

            assertWhole(host);
            assertThat(host.info("Maxconn")).isEqualTo("777");
            assertThat(host.exec("grep -o '^.*moving.test' etc/domains.map || true")
                            .output()
                            .lines())
                    .containsExactlyElementsOf(names);
            assertThat(host.exec("grep -c '^ *server [^ :]* [^ ]*:30443 check' etc/haproxy.cfg")
                            .output()
                            .strip())
                    .isEqualTo(String.valueOf(2 + spare.size()));
            assertNoFailure(load);
        }
    }
}
