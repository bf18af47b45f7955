package dev.edgegateway.host.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.observed.ReleaseIndex;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Connection;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Sha256;
import dev.edgegateway.model.SpecVersion;
import dev.edgegateway.render.DeniedMap;
import dev.edgegateway.render.NameFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The host's program with a real HAProxy and no operator, so that a test decides on the order of every request. */
class HostProgramIT {
    private static final String NAMES = "nas.test route:nas\nold.test https\n";
    private static final String AHEAD = "add ahead.test https\n";

    private final Path folder = Folders.temporary();
    private final Path home = folder.resolve("etc/edgegateway");
    private final int port = Ports.reserve();
    private final Release first = release(config(100, "nas"), NAMES, "192.0.2.0/24");
    private ProgramSession program;

    @BeforeEach
    void serveTheFirstRelease() throws IOException {
        program = new ProgramSession(folder, "", "");
        program.ask("claim", Map.of("claimant", "test", "seen", ""));
        apply(first);
    }

    @AfterEach
    void stop() {
        program.close();
        ProcessHandle.of(Long.parseLong(
                        Folders.read(folder.resolve("run/haproxy.pid")).strip()))
                .ifPresent(ProcessHandle::destroy);
        Folders.delete(folder);
    }

    @Test
    void namesSentAheadGoAgainIfNothingFollows() throws IOException {
        program.send("ahead", Map.of("changes", AHEAD, "stamp", stamp()));

        Wait.until("the name to be live", () -> running(Release.MAP).contains("ahead.test"));
        Wait.until("the name to go again", () -> running(Release.MAP).equals(NAMES));
    }

    @Test
    void namesSentAheadStayOnlyWithTheirOwnRelease() throws IOException {
        Release next = release(first.config(), "ahead.test https\n" + NAMES, "192.0.2.0/24");
        program.send("ahead", Map.of("changes", AHEAD, "stamp", stamp()));
        program.ask("health", Map.of());
        assertThat(running(Release.MAP)).isEqualTo(NAMES);

        Map<String, String> request = request(next, "names");
        request.put("changes", AHEAD);
        program.send("ahead", Map.of("changes", AHEAD, "stamp", stamp()));
        assertThat(program.ask("apply", request).get("failure")).isEmpty();
        assertThat(running(Release.MAP)).isEqualTo(next.text(Release.MAP));
        assertThat(mapVersion()).as("the map was replaced only the first time").isEqualTo(1);
    }

    @Test
    void namesAreNotSentAheadToAHostThatCannotWrite() throws IOException {
        try (ProgramSession full = new ProgramSession(folder, program.token(), "trap '' XFSZ; ulimit -f 0")) {
            Map<String, String> request = request(release(first.config(), "ahead.test https\n" + NAMES), "names");
            request.put("changes", AHEAD);
            full.send("ahead", Map.of("changes", AHEAD, "stamp", stamp()));

            assertThat(full.ask("apply", request).get("failure")).isEqualTo("write");
        }
        assertThat(running(Release.MAP)).isEqualTo(NAMES);
        assertThat(mapVersion()).as("nothing had to be taken back").isZero();
    }

    @Test
    void aLockOnAnyFileThatOthersCanOpenHoldsNothingUp() throws IOException {
        // A backup may bring the lock file back with a wider mode.
        Process holder = new ProcessBuilder("perl", "-e", """
                        chmod 0644, "$ARGV[0]/edgegateway/.lock";
                        for (split /\\n/, `find $ARGV[0] -perm -o=r`) { open $held{$_}, '<', $_ and flock $held{$_}, 6 }
                        $| = 1; print "held\\n"; <STDIN>""", folder + "/etc").start();
        try {
            assertThat(Message.readLine(holder.getInputStream())).isEqualTo("held");

            apply(release(first.config(), "new.test https\n"));

            assertThat(running(Release.MAP)).isEqualTo("new.test https\n");
            assertThat(Command.of("stat", "-c", "%a", home.resolve(".lock")).output())
                    .isEqualTo("600\n");
        } finally {
            holder.destroyForcibly();
        }
    }

    @Test
    void aRequestWaitsForOurOwnLock() throws IOException {
        Process holder = new ProcessBuilder(
                        "flock", home + "/.lock", "sh", "-c", "echo held; sleep 0.5; echo 7.other >" + home + "/writer")
                .start();
        assertThat(Message.readLine(holder.getInputStream())).isEqualTo("held");

        assertThat(program.ask("observe", Map.of()).get("writer")).isEqualTo("7.other");
    }

    @Test
    void aRollbackOfTheConfigKeepsTodaysNamesAndDenials() throws IOException {
        Release today = release(config(200, "cam"), "cam.test route:cam\nnew.test https\n", "198.51.100.0/24");
        apply(today);

        assertThat(command("rollback").output()).contains("Rolled back to " + first.revision(), "today's names");

        assertServes(release(first.config(), "cam.test refuse\nnew.test https\n", "198.51.100.0/24"));
        assertThat(command("list").output()).contains("* " + first.revision(), "  " + today.revision());
        assertThat(command("rollback").stderr()).contains("no older release");
        command("rollback", today.revision()).output();
        assertServes(today);
    }

    @Test
    void aStoredListOfNamesComesBackOnlyWhenItIsAskedFor() throws IOException {
        apply(release(config(200, "nas"), NAMES));
        Release list = release(config(200, "nas"), NAMES + "private.test https\n");
        program.ask("keep", request(list, "store"));
        apply(release(config(300, "nas"), "", "198.51.100.0/24"));

        command("rollback").output();
        command("rollback").output();
        assertServes(release(first.config(), "", "198.51.100.0/24"));

        assertThat(command("list").output()).containsPattern(list.revision() + ".* list of names");
        command("rollback", list.revision()).output();
        assertServes(release(list.config(), list.text(Release.MAP), "198.51.100.0/24"));
    }

    @Test
    void aRollbackGivesAnOlderPlainListAndOlderForwardsTodaysAccess() throws IOException {
        apply(release(config(200, "nas"), NAMES, "192.0.2.0/24"));
        Path older = home.resolve("releases/" + first.revision());
        Folders.write(older.resolve(Release.ALLOW_LIST), "old.test\n");
        Folders.write(older.resolve(Release.UDP), "53 30053 spread 10.0.0.1 any any\ndeny 192.0.2.0/24\n");
        apply(release(config(200, "nas"), "*.new.test https\nnas.test route:nas\nno.test refuse\n", "198.51.100.0/24"));
        Folders.write(home.resolve("current/" + Release.UDP), "53 30053 spread 10.0.0.2 any 10.0.0.0/8\n");

        command("rollback").output();

        assertThat(home.resolve("current/" + Release.ALLOW_LIST)).hasContent(".new.test");
        assertThat(home.resolve("current/" + Release.UDP))
                .hasContent("53 30053 spread 10.0.0.1 any 10.0.0.0/8\ndeny 198.51.100.0/24");
    }

    @Test
    void aRollbackGivesEachPortOfAnOlderServiceItsOwnSourcesOfToday() throws IOException {
        String servers = "servers 10.0.0.1 none\n";
        String service = "service sticky http:32000 ";
        Folders.write(
                home.resolve("releases/" + first.revision()).resolve(Release.UDP),
                servers + service + "any\ntcp 25 30025 ::\nudp 25 30025 ::\nudp 53 30053 ::\n");
        apply(release(config(200, "nas"), NAMES));
        Folders.write(
                home.resolve("current/" + Release.UDP),
                servers + service + "10.0.0.0/8\ntcp 25 30025 :: standby\nudp 25 30025 ::\n");

        command("rollback").output();

        assertThat(home.resolve("current/" + Release.UDP))
                .hasContent(servers + service + "10.0.0.0/8\ntcp 25 30025 ::\nudp 25 30025 ::\n" + service
                        + "any\nudp 53 30053 ::");
    }

    @Test
    void aPortThatAnOutgoingConnectionStartsFromIsSeenAndCostsNoReload() throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Socket outgoing = new Socket(server.getInetAddress(), server.getLocalPort())) {
            String taken = "127.0.0.1:" + outgoing.getLocalPort();
            String free = "127.0.0.1:" + Ports.reserve();
            Map<String, String> request = request(release(config(200, "nas"), NAMES), "reload");
            request.putAll(Map.of("new_config", "1", "binds", "127.0.0.1:" + port + " " + taken));

            assertThat(program.ask("observe", Map.of("binds", taken + " " + free))
                            .get("tcp_sockets")
                            .lines())
                    .contains(taken)
                    .doesNotContain(free);
            assertThat(program.ask("apply", request).get("failure")).isEqualTo("source_port");
            assertServes(first);
        }
    }

    @Test
    void theOldWorkerWithTheFewestConnectionsIsEnded() throws IOException {
        List<Connection> held = new ArrayList<>();
        int serverPort = Ports.reserve();
        try (Backend server = Backend.start("server", "127.0.0.1", serverPort, 0)) {
            for (int count : List.of(2, 1, 3, 0)) {
                apply(release(
                        config(
                                100 + count,
                                "nas",
                                "default_backend b\nbackend b\nmode http\ntimeout tunnel 1h\nserver s 127.0.0.1:"
                                        + serverPort),
                        NAMES));
                for (int i = 0; i < count; i++) {
                    held.add(new Client("127.0.0.1", port, 0).connect().upgrade("any"));
                }
            }

            String master = program.ask("health", Map.of()).get("master");

            assertThat(program.ask("trim", Map.of("master", master, "keep", "2"))
                            .get("ended"))
                    .matches("(0 )?1");
            assertThat(held.stream().map(Connection::echoes)).containsExactly(true, true, false, true, true, true);
            assertThat(program.ask("health", Map.of()).get("master")).isEqualTo(master);
        } finally {
            for (Connection connection : held) {
                connection.close();
            }
        }
    }

    /** The process and the folder are just as if the operator had sent this release. */
    private void assertServes(Release release) throws IOException {
        Message seen = program.ask("observe", Map.of());
        assertThat(seen.get("description")).isEqualTo(release.config().hash());
        assertThat(running(Release.MAP)).isEqualTo(release.text(Release.MAP));
        assertThat(running(DeniedMap.PATH)).isEqualTo(release.text(Release.DENIED));
        assertThat(seen.get("revision")).isEqualTo(release.revision());
        assertThat(StoredFormat.manifest(seen.get("manifest"))).contains(ReleaseIndex.of(release));
    }

    private ConfigFile config(int connections, String route) {
        return config(connections, route, "");
    }

    /** @param more lines that follow those of the frontend */
    private ConfigFile config(int connections, String route, String more) {
        String text = """
                global
                    default-path config
                    presetenv EDGEGATEWAY_RELEASE edgegateway/current
                    stats socket %s/run/edgegateway.sock level admin
                    maxconn %d
                frontend web
                    mode http
                    timeout client 5s
                    bind 127.0.0.1:%d
                    http-request deny if { src,map_ip("$EDGEGATEWAY_RELEASE/denied.map") -m found }
                    http-request return status 200 if { req.hdr(host),map_str(domains.map) -m found }
                %s
                global
                """.formatted(folder, connections, port, more);
        String hash = Sha256.abbreviate(Sha256.of(text));
        List<String> lists = List.of(Release.MAP, Release.DENIED);
        return new ConfigFile(
                text + "    description " + hash + "\n", hash, lists, List.of(), List.of(), List.of(route), List.of());
    }

    private static Release release(ConfigFile config, String names, String... denied) {
        Denials denials = new Denials(Stream.of(denied).map(Cidr::parse).toList(), denied.length > 0);
        return DeniedMap.into(NameFiles.release(config, NameFiles.parse(names)), denials);
    }

    private void apply(Release release) throws IOException {
        boolean runs = program.ask("health", Map.of())
                .get("description")
                .equals(release.config().hash());
        assertThat(program.ask("apply", request(release, runs ? "names" : "reload"))
                        .fields())
                .doesNotContainKey("failure");
    }

    private Map<String, String> request(Release release, String way) throws IOException {
        String haproxy = Command.find("haproxy").toString();
        StoredState state =
                new StoredState(1, "test", List.of(), null, folder + "/run", haproxy, SpecVersion.UNKNOWN, null);
        Map<String, String> fields = new HashMap<>(Request.fieldsOf(release));
        fields.putAll(Map.of("way", way, "stamp", stamp(), "maps", "domains.map denied.map"));
        fields.putAll(Map.of("state", StoredFormat.write(state), "program", HostProgram.PERL));
        return fields;
    }

    private String stamp() throws IOException {
        return program.ask("observe", Map.of()).get("stamp");
    }

    private Command.Result command(Object... arguments) {
        return Command.of("perl", home.resolve("host.pl")).arguments(arguments).run();
    }

    private String running(String map) {
        return String.join(
                "",
                askHaproxy("show map " + map)
                        .lines()
                        .filter(line -> !line.isEmpty())
                        .map(line -> line.substring(line.indexOf(' ') + 1) + "\n")
                        .sorted()
                        .toList());
    }

    /** How often the map of names has been replaced as a whole. */
    private int mapVersion() {
        return Integer.parseInt(
                askHaproxy("show map").replaceFirst("(?s).*?\\(domains.map\\).*?curr_ver=(\\d+).*", "$1"));
    }

    private String askHaproxy(String command) {
        try (SocketChannel socket = SocketChannel.open(UnixDomainSocketAddress.of(folder + "/run/edgegateway.sock"))) {
            socket.write(UTF_8.encode(command + "\n"));
            return new String(Channels.newInputStream(socket).readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
