package dev.edgegateway.allocation;

import static dev.edgegateway.allocation.ScenarioHost.bind;
import static dev.edgegateway.allocation.ServiceScenario.HOST_A;
import static dev.edgegateway.allocation.ServiceScenario.HOST_B;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.WorkerHost;
import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.haproxy.Section;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.HelperReport;
import dev.edgegateway.model.PortRanges;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Under any series of edits, mistakes, Nodes, hosts and restarts, a granted port is lost only for a named reason, and no
 * status lists an address that does not answer. What is open is read from the config's text and the kernel's forwards.
 */
class GrantPropertiesTest {
    private static final List<String> NAMES = List.of("one/a", "one/b", "two/a", "three/c");
    private static final List<String> PORTS =
            List.of("2000/TCP", "2001/TCP", "2002/TCP", "2000/UDP", "2003/UDP", "2004/UDP");
    private static final List<String> BAD_PORTS = List.of("30001/TCP", "443/TCP", "2000/SCTP");
    private static final String ON_LAN = "edgegateway.dev/address: 192.168.1.2";
    private static final List<String> ANNOTATIONS = List.of(
            "",
            "",
            "edgegateway.dev/proxy-protocol: V2",
            "edgegateway.dev/proxy-protocol: v3",
            "edgegateway.dev/address: lan",
            ON_LAN);
    private static final List<String> NODES = List.of("10.0.0.2", "10.0.0.3", "'2001:db8::4'", "127.0.1.1");
    private static final List<String> MISTAKES = List.of(
            "template: {configMapName: missing}",
            "extraConfig: \"backend %s\"".formatted(ScenarioHost.REJECTED),
            "services: {ports: ['9-1']}");

    private record Asked(List<String> ports, String annotation, String source, String more) {}

    private record Open(String service, String port) {}

    private final Map<String, Asked> asked = new HashMap<>();
    private final Map<String, Set<Open>> granted = Map.of("a", new HashSet<>(), "b", new HashSet<>());
    private final Map<String, Set<Open>> wasOpen = new HashMap<>();
    private final List<String> log = new ArrayList<>();
    private ServiceScenario edge;
    private Random random;
    private List<String> hosts = List.of("a");
    private String mistake = "";
    private boolean narrow;
    private int kept;

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("grants.seeds", 8));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void inThePurePlan(long seed) {
        run(seed, new ServiceScenario(() -> {
            ScenarioHost host = new ScenarioHost();
            host.helper = HelperReport.of(HelperReport.Version.CURRENT, PortRanges.parse("1-65535"));
            return host;
        }));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void againstTheFakeHost(long seed) {
        run(1000 + seed, new ServiceScenario(WorkerHost::new));
    }

    private void run(long seed, ServiceScenario scenario) {
        edge = scenario;
        random = new Random(seed);
        edge.host("b").addresses.clear();
        edge.settle();
        put("one/a", new Asked(List.of("2000/TCP", "2000/UDP"), "", "", ""));
        for (int step = 0; step < 50; step++) {
            edge.settle();
            hosts.stream()
                    .filter(host -> edge.host(host).reachable && edge.host(host).config != null)
                    .forEach(this::check);
            change();
        }
        assertThat(kept).as("ports that were checked for having stayed").isPositive();

        mistake = "";
        hosts.forEach(host -> edge.host(host).reachable = true);
        applyGateway();
        asked.keySet()
                .forEach(name ->
                        assertThat(edge.says(name)).as("%s after %s", name, log).doesNotStartWith("Pending"));
    }

    private void change() {
        String name = pick(NAMES);
        Asked now = asked.getOrDefault(name, new Asked(List.of(pick(PORTS)), "", "", ""));
        String host = pick(hosts);
        switch (random.nextInt(16)) {
            case 0, 1, 2, 3 -> {
                Set<String> ports = new LinkedHashSet<>(now.ports());
                String port = pick(random.nextInt(4) == 0 ? BAD_PORTS : PORTS);
                if (!ports.add(port) && ports.size() > 1) {
                    ports.remove(port);
                }
                put(name, new Asked(List.copyOf(ports), now.annotation(), now.source(), now.more()));
            }
            case 4, 5 -> put(name, new Asked(now.ports(), pick(ANNOTATIONS), now.source(), now.more()));
            case 6 ->
                put(name, new Asked(now.ports(), now.annotation(), "198.18.%d.0".formatted(log.size()), now.more()));
            case 7 ->
                put(
                        name,
                        new Asked(
                                now.ports(),
                                now.annotation(),
                                now.source(),
                                pick(List.of(
                                        "",
                                        ", sessionAffinity: ClientIP",
                                        ", externalTrafficPolicy: Local, healthCheckNodePort: 32000"))));
            case 8 -> {
                log.add(name + " is a NodePort Service");
                edge.stage(name, "", "type: NodePort");
                asked.remove(name);
            }
            case 9 -> {
                log.add("delete " + name);
                asked.remove(name);
                edge.delete(name);
            }
            case 10 ->
                gateway(NODES.stream()
                        .filter(node -> random.nextBoolean())
                        .map(node -> ", {name: n%d, address: %s}".formatted(NODES.indexOf(node), node))
                        .collect(joining("", "workers: {servers: [{name: w, address: 10.0.0.1}", "]}")));
            case 11 -> {
                mistake = mistake.isEmpty() ? pick(MISTAKES) : "";
                narrow = random.nextInt(4) == 0;
                applyGateway();
            }
            case 12 -> {
                hosts = hosts.size() == 1 ? List.of("a", "b") : List.of("a");
                edge.host("b").forget();
                gateway("hosts: [%s]".formatted(hosts.size() == 1 ? HOST_A : HOST_A + ", " + HOST_B));
            }
            case 13 -> {
                edge.host(host).reachable = random.nextInt(3) > 0;
                log.add(host + " reachable " + edge.host(host).reachable);
            }
            case 14 -> {
                List<Bind> others = edge.host(host).otherTcp;
                if (!others.remove(bind("0.0.0.0", 2001))) {
                    others.add(bind("0.0.0.0", 2001));
                }
                log.add(host + " has " + others);
            }
            default -> {
                log.add("restart");
                edge.restart();
            }
        }
    }

    private void applyGateway() {
        String ports = mistake.startsWith("services")
                ? ""
                : "services: {ports: ['%s']}, ".formatted(narrow ? "1-2001" : "1-29999");
        gateway(ports
                + (mistake.startsWith("template") ? "" : "template: null, ")
                + (mistake.startsWith("extraConfig") ? "" : "extraConfig: null, ")
                + mistake);
    }

    private void gateway(String fields) {
        log.add(fields);
        edge.gateway(fields);
    }

    private void put(String name, Asked service) {
        log.add(name + " " + service);
        asked.put(name, service);
        edge.stage(
                name,
                service.annotation(),
                service.ports().stream()
                                .map(port -> "{port: %s, protocol: %s, nodePort: %d}"
                                        .formatted(port.split("/")[0], port.split("/")[1], nodePort(name, port)))
                                .collect(joining(", ", "ipFamilies: [IPv4], ports: [", "]"))
                        + (service.source().isEmpty()
                                ? ""
                                : ", loadBalancerSourceRanges: [" + service.source() + "/24]")
                        + service.more());
    }

    private static int nodePort(String name, String port) {
        return 31_000 + 100 * NAMES.indexOf(name) + 10 + PORTS.indexOf(port);
    }

    private void check(String name) {
        ScenarioHost host = edge.host(name);
        Map<Open, String> open = openOn(host);
        Set<Open> held = granted.get(name);
        held.removeIf(port -> hasLostItsRight(name, port));
        for (Open port : held) {
            boolean obstructed = port.port().equals("2001/TCP") && !host.otherTcp.isEmpty();
            // A refused config can close a port, for another program or for privacy, and can open none.
            boolean frozenOut = !mistake.isEmpty()
                    && port.port().endsWith("TCP")
                    && (!wasOpen.get(name).contains(port)
                            || asked.get(port.service()).annotation().equals(ON_LAN));
            if (!obstructed && !frozenOut) {
                assertThat(open).as("open on %s after %s", name, log).containsKey(port);
                kept++;
            }
        }
        open.forEach((port, rules) -> {
            assertThat(hasLostItsRight(name, port))
                    .as("%s is open on %s without a right after %s", port, name, log)
                    .isFalse();
            assertThat(rules)
                    .as("the sources of %s on %s after %s", port, name, log)
                    .contains(asked.get(port.service()).source());
        });
        assertThat(open.keySet().stream().map(Open::port)).as("%s", log).doesNotHaveDuplicates();
        held.addAll(open.keySet());
        wasOpen.put(name, open.keySet());

        List<String> own = name.equals("a") ? List.of("203.0.113.1", "192.168.1.2") : List.of("203.0.113.2");
        asked.keySet()
                .forEach(service -> edge.status(service).ingress().stream()
                        .filter(entry -> own.contains(entry.address()))
                        .forEach(entry -> assertThat(entry.ports().stream()
                                        .filter(port -> port.error().isEmpty()))
                                .as("%s at %s after %s", service, entry.address(), log)
                                .isNotEmpty()
                                .allMatch(port -> open.containsKey(new Open(
                                        service,
                                        port.port().port().number() + "/"
                                                + port.port().protocol())))));
    }

    /** The reasons for which a grant ends. */
    private boolean hasLostItsRight(String host, Open port) {
        Asked service = asked.get(port.service());
        return service == null
                || !service.ports().contains(port.port())
                || (service.annotation().equals(ON_LAN) && host.equals("b"))
                || (narrow && !mistake.startsWith("services") && port.port().compareTo("2002") > 0);
    }

    /** Each open port, with the text that holds its rules. */
    private static Map<Open, String> openOn(ScenarioHost host) {
        Map<Open, String> open = new HashMap<>();
        for (Section section : new ConfigText(host.config.text()).sections()) {
            String[] words = section.heading().toString().split("[ _]");
            if (!section.binds().isEmpty() && words[1].equals("service")) {
                open.put(
                        new Open(words[2] + "/" + words[3], words[4] + "/TCP"),
                        host.withSources(section.lines().toString()));
            }
        }
        for (String service : NAMES) {
            PORTS.stream()
                    .filter(port -> Pattern.compile("(?m)^%s %s %s \\S+$"
                                    .formatted(
                                            port.endsWith("UDP") ? "udp" : "tcp",
                                            port.split("/")[0],
                                            nodePort(service, port)))
                            .matcher(host.forwards)
                            .find())
                    .forEach(port -> open.put(new Open(service, port), host.forwards));
        }
        return open;
    }

    private <T> T pick(List<T> items) {
        return items.get(random.nextInt(items.size()));
    }
}
