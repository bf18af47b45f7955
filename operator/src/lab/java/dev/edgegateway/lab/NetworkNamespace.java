package dev.edgegateway.lab;

import java.util.Objects;

/**
 * A network namespace with one link, to this machine, and no route out. The link has a /28 of the range for
 * benchmarks, 198.18.0.0/15: the first address is inside, and the other thirteen are this machine's.
 */
final class NetworkNamespace implements AutoCloseable {
    private static final int HOSTS = 14;

    private final int id = Ports.reserve();

    private final int subnetId;
    private final int place;

    NetworkNamespace() {
        this(HOSTS - 1);
    }

    /** This machine takes only so many of the link's addresses. */
    NetworkNamespace(int outsideAddresses) {
        subnetId = id;
        place = 0;
        String subnet = address(-1) + "/28";
        // When the link has gone, a late packet would otherwise leave by this machine's default route.
        ip("route replace unreachable " + subnet + " metric 4096").output();
        AtExit.lastly(() -> ip("route delete unreachable " + subnet + " metric 4096"));
        // A JVM that was killed may have left one of this name.
        close();
        AtExit.close(this);

        StringBuilder outside = new StringBuilder("""
                netns add %1$s
                link add %1$s type veth peer name eth0 netns %1$s
                link set %1$s up
                """.formatted(name()));
        for (int index = 1; index <= outsideAddresses; index++) {
            outside.append("address add %s/28 dev %s\n".formatted(address(index), name()));
        }
        ip(outside.toString()).output();
        // The UDP helper's probes have a foreign source. This link drops them, so that no answer leaves this machine.
        Command.of("sh", "-c", "echo 1 >/proc/sys/net/ipv4/conf/$0/rp_filter", name())
                .output();
        Command.of("ip", "-netns", name(), "-batch", "-")
                .input("link set lo up\nlink set eth0 up\naddress add %s/28 dev eth0\n".formatted(address(0)))
                .output();
    }

    /** A namespace whose link is a port of the bridge in another, with the address at this place in its /28. */
    NetworkNamespace(NetworkNamespace hub, String bridge, int place) {
        subnetId = hub.id;
        this.place = place;
        close();
        AtExit.close(this);
        ip("netns add " + name()).output();
        hub.configure("""
                link add %1$s type veth peer name eth0 netns %1$s
                link set %1$s master %2$s up
                """.formatted(name(), bridge));
        configure("link set lo up\nlink set eth0 up\naddress add %s/28 dev eth0".formatted(insideAddress()));
    }

    /** Runs lines of ip's batch language inside. */
    void configure(String lines) {
        Command.of("ip", "-netns", name(), "-batch", "-").input(lines + "\n").output();
    }

    /** Runs a shell script inside, with this machine's programs. */
    String run(String script) {
        return Command.of("nsenter", "--net=/run/netns/" + name(), "sh", "-ec", script)
                .output();
    }

    /** Adds a link of this name between two namespaces. The two addresses share a /24. */
    void linkTo(NetworkNamespace other, String link, String address, String otherAddress) {
        configure("link add %1$s type veth peer name %1$s netns %2$s\naddress add %3$s/24 dev %1$s\nlink set %1$s up"
                .formatted(link, other.name(), address));
        other.configure("address add %2$s/24 dev %1$s\nlink set %1$s up".formatted(link, otherAddress));
    }

    /** Drops what a kernel would forget in a reboot, since a namespace outlives the machine that used it. */
    void reset() {
        run("nft flush ruleset; echo 0 >/proc/sys/net/ipv4/ip_forward");
        configure("address flush dev eth0\naddress add %s/28 dev eth0\nlink set eth0 up".formatted(insideAddress()));
    }

    String name() {
        return "host-" + id;
    }

    String insideAddress() {
        return address(place);
    }

    /** Counted from 1. */
    String outsideAddress(int index) {
        return address(Objects.checkIndex(index, HOSTS));
    }

    /** Links this namespace to another, which becomes its router. The two addresses share a /24. */
    void joinBehind(String router, String routerAddress, String address) {
        Command.of("ip", "-netns", router, "-batch", "-")
                .input("""
                        link add lan type veth peer name lan netns %s
                        address add %s/24 dev lan
                        link set lan up
                        """.formatted(name(), routerAddress))
                .output();
        Command.of("ip", "-netns", name(), "-batch", "-")
                .input("""
                        address add %s/24 dev lan
                        link set lan up
                        route add default via %s
                        """.formatted(address, routerAddress))
                .output();
        Command.of("nsenter", "--net=/run/netns/" + router, "sh", "-c", "echo 1 >/proc/sys/net/ipv4/ip_forward")
                .output();
    }

    @Override
    public void close() {
        ip("link delete " + name());
        ip("netns delete " + name());
        AtExit.forget(this);
    }

    private String address(int index) {
        int offset = (subnetId - Ports.FIRST) * 16 + 1 + index;
        return "198.%d.%d.%d".formatted(18 + (offset >> 16), (offset >> 8) & 255, offset & 255);
    }

    private static Command.Result ip(String lines) {
        return Command.of("ip", "-batch", "-").input(lines + "\n").run();
    }
}
