package dev.edgegateway.lab;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Debian 12 and 13 on one LAN, set up from the files of examples/keepalived with the LAN's addresses put in. */
public final class KeepalivedPair implements AutoCloseable {
    public static final String NAME = "shop.example.com";
    private static final String EXAMPLE = "examples/keepalived";

    private final Lan lan;
    private final List<SystemdHost> hosts;
    private final Edge edge;

    /** The gateway is the example's, with this patch of its spec. keepalived does not run yet. */
    public KeepalivedPair(Operator operator, String patch) {
        lan = new Lan();
        hosts = Stream.of(Debian.values()).parallel().map(this::prepare).toList();
        String spec = Yaml.parse(adapted("gateway.yaml")).path("spec").toString();
        edge = Edge.builder()
                .operator(operator)
                .host(hosts.get(0))
                .host(hosts.get(1))
                .spec("kubeApi: {enabled: true}")
                .spec(spec)
                .spec(patch)
                .create();
        edge.ingress("shop", NAME);
    }

    /** Types the guide's commands. */
    public void startKeepalived() {
        Desk desk = new Desk(edge.cluster().kubeconfig());
        desk.knows("edge-1", hosts.get(0));
        desk.knows("edge-2", hosts.get(1));
        Path copy = Folders.create(desk.home().resolve(EXAMPLE));
        List.of("keepalived.conf", "follow-haproxy.conf")
                .forEach(file -> Folders.write(copy.resolve(file), adapted(file)));
        desk.shell(Manual.blocks("guides/two-hosts.md", "2. Start keepalived", "sh")
                        .get(0))
                .output();
        awaitStandby();
    }

    public Edge edge() {
        return edge;
    }

    public String address() {
        return lan.spareAddress();
    }

    public List<SystemdHost> hosts() {
        return hosts;
    }

    /** The hosts that have the floating address on a link that is up. */
    public List<SystemdHost> holders() {
        return hosts.stream()
                .filter(host -> host.network()
                        .run("ip -o address show dev eth0; ip -o link show up dev eth0")
                        .matches("(?s).* " + Pattern.quote(address()) + "/32 .*LOWER_UP.*"))
                .toList();
    }

    /** Waits until keepalived runs on both hosts and only one has the address, and gives that one. */
    public SystemdHost awaitStandby() {
        Wait.until(
                "one host with the address, and one standby",
                () -> hosts.stream().allMatch(host -> host.exec("""
                        systemctl is-active keepalived
                        journalctl -o cat "_SYSTEMD_INVOCATION_ID=$(systemctl show --value -p InvocationID keepalived)" | grep 'Entering BACKUP'
                        """).succeeded())
                        && holders().size() == 1,
                this::describe);
        return holders().get(0);
    }

    public String describe() {
        return hosts.stream()
                .map(host -> host.exec("ip -brief address; journalctl -n 25 -u keepalived -u haproxy")
                        .stdout())
                .collect(Collectors.joining("\n"));
    }

    @Override
    public void close() {
        try (lan) {
            edge.close();
        }
    }

    private SystemdHost prepare(Debian release) {
        SystemdHost host = SystemdHost.start(release, lan);
        String script = Operator.command("host-setup", "--public-key", "-", "--udp-ports", 19_132)
                .input(host.clientKey().publicKey())
                .output();
        host.exec("echo net.ipv4.ip_forward=1 >/etc/sysctl.d/forward.conf; echo 1 >/proc/sys/net/ipv4/ip_forward")
                .output();
        host.exec(script).output();
        return host;
    }

    private String adapted(String file) {
        String text =
                Folders.read(Folders.REPOSITORY.resolve(EXAMPLE).resolve(file)).replace("192.168.1.10", address());
        for (int index = 0; index < hosts.size(); index++) {
            SystemdHost host = hosts.get(index);
            text = text.replace("192.168.1.1" + (index + 1), host.address())
                    .replaceAll("edge-" + (index + 1) + "(-ssh)?", host.name());
        }
        return text;
    }
}
