package dev.edgegateway.lab;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.security.auth.module.UnixSystem;
import java.nio.file.Path;
import java.util.List;

/**
 * A network namespace that runs the kernel's helper by itself, with no systemd, sshd or operator. This machine is its
 * client. Its Nodes are in a second namespace that it routes for. The addresses of 10.77.8.0/21 are Nodes without NodePorts.
 * The script hack/lib/node-ports says what they answer.
 */
public final class Router implements AutoCloseable {
    public static final List<String> NODES = List.of("10.77.0.11", "10.77.0.12", "10.77.0.13");
    public static final String NODE_V6 = "fd77:0:0:0:0:0:0:11";

    /** The helper has fixed paths, so it gets folders of its own at those paths. */
    private static final String PRIVATE_FOLDERS = """
            mount --bind $0/etc /etc; mount --bind $0/run /run; mount --bind $0/lib /var/lib; mount --bind $0/sbin /usr/sbin
            [ ! -e $0/conntrack-max ] || mount --bind $0/conntrack-max /proc/sys/net/netfilter/nf_conntrack_max
            export PATH=/usr/sbin:/usr/bin; ulimit -n 1024; ulimit -v 1000000; ulimit -t 60
            """;

    private final Path folder = Folders.temporary();
    private final NetworkNamespace host = new NetworkNamespace();
    private final NetworkNamespace nodes = new NetworkNamespace(1);
    private final String prefixV6 =
            "fd78:%x:0:0:0:0:0:".formatted(Integer.parseInt(host.name().substring(5)));
    private final Daemon nodePorts;

    private Router(String helper) {
        AtExit.close(this);
        List.of("etc/ssh", "run", "lib", "sbin").forEach(name -> Folders.create(folder.resolve(name)));
        write("sbin/edgegateway-udp", helper);
        write("etc/edgegateway-udp.ports", "53,20000-30000\n");
        write("etc/edgegateway-tcp.ports", "22,25,2222,20000-30000\n");
        Command.of("bash", "-ec", """
                        source hack/lib/tools.sh
                        programs=$(folder_of xtables-legacy-multi)
                        extensions=$(find "$programs/../lib" -name libxt_standard.so -printf %h -quit)
                        libraries=$(dirname "$extensions")
                        for program in "$programs"/ip*tables-{legacy,nft,legacy-save,restore-translate} "$(command -v nft)"; do
                          printf '#!/bin/sh\\nXTABLES_LIBDIR=%s LD_LIBRARY_PATH=%s exec %s "$@"\\n' "$extensions" "$libraries" "$program" >"$0/sbin/${program##*/}"
                        done
                        chmod +x "$0"/sbin/*
                        """, folder).output();
        host.configure("link add lan type veth peer name lan netns " + nodes.name()
                + """

                address add 10.77.0.1/24 dev lan
                address add fd77::1/64 dev lan nodad
                link set lan up
                route add 10.77.8.0/21 via 10.77.0.2
                address add %s/64 dev eth0 nodad
                address add %s/28 dev eth0
                route add default via %s""".formatted(addressV6(), secondAddress(), client(1)));
        nodes.configure("""
                address add 10.77.0.2/24 dev lan
                address add fd77::11/64 dev lan nodad
                link set lan up
                route add local 10.77.8.0/21 dev lo
                route add default via 10.77.0.1
                route add default via fd77::1""");
        NODES.forEach(node -> nodes.configure("address add " + node + "/32 dev lan"));
        Command.of("ip", "-batch", "-")
                .input("address delete %2$s/28 dev %1$s\naddress add %3$s/64 dev %1$s nodad\n"
                        .formatted(host.name(), secondAddress(), clientV6()))
                .output();
        host.run("echo 1 >/proc/sys/net/ipv4/ip_forward; echo 1 >/proc/sys/net/ipv6/conf/all/forwarding");
        nodePorts = Daemon.start(
                host.name() + "-node-ports",
                Command.of("nsenter", "--net=/run/netns/" + nodes.name(), Command.find("hack/lib/node-ports"), folder)
                        .arguments(NODES.toArray())
                        .arguments("fd77::11"));
        nodePorts.awaitLog("listening");
    }

    /** A test that starts one skips without root, unless CI is set. */
    public static Router start(String helper) {
        assumeTrue(new UnixSystem().getUid() == 0 || System.getenv("CI") != null, "A network namespace takes root");
        return new Router(helper);
    }

    public String address() {
        return host.insideAddress();
    }

    public String secondAddress() {
        return host.outsideAddress(13);
    }

    public String addressV6() {
        return prefixV6 + 1;
    }

    /** One of twelve addresses of this machine, counted from 1. */
    public String client(int index) {
        return host.outsideAddress(index);
    }

    public String clientV6() {
        return prefixV6 + 2;
    }

    /** A shell script on the router, which finds edgegateway-udp, nft and iptables. */
    public Command shell(String script) {
        return Command.of("nsenter", "--net=/run/netns/" + host.name(), "unshare", "--mount")
                .arguments("bash", "-ec", PRIVATE_FOLDERS + script, folder);
    }

    public String run(String script) {
        return shell(script).output();
    }

    public String runOnNodes(String script) {
        return nodes.run(script);
    }

    public Command.Result load(String forwards) {
        return shell("edgegateway-udp load").input(forwards).run();
    }

    public List<String> facts() {
        Command.Result check = shell("edgegateway-udp check").run();
        if (!check.stderr().isEmpty()) {
            throw new AssertionError(check.stderr());
        }
        return check.output().lines().toList();
    }

    /** Writes a file that the router has under /etc, or that changes what the Nodes answer. */
    public void write(String name, String text) {
        Folders.write(folder.resolve(name), text);
    }

    public void delete(String name) {
        Command.of("rm", "-f", folder.resolve(name)).output();
    }

    public String read(String name) {
        return Folders.read(folder.resolve(name));
    }

    /** Ends the programs on the router, and drops what a kernel would forget in a reboot. */
    public void powerOff() {
        Command.of("ip", "netns", "pids", host.name())
                .run()
                .stdout()
                .lines()
                .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)).stream())
                .forEach(Daemon::kill);
        run("nft flush ruleset; rm -rf /run/edgegateway-udp");
    }

    @Override
    public void close() {
        try (host;
                nodes) {
            if (nodePorts != null) {
                nodePorts.close();
                powerOff();
            }
            Folders.delete(folder);
            AtExit.forget(this);
        }
    }
}
