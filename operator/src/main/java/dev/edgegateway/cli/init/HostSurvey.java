package dev.edgegateway.cli.init;

import dev.edgegateway.cli.hostsetup.HostScripts;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.model.Sha256;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What host-survey.sh saw.
 *
 * @param name the host's own, made fit to be a name in a gateway
 * @param login the host's end of the administrator's connection, if sshd told it
 * @param towardNodes the address from which the host would send to each Node that it has a route to
 * @param owner the gateway that the host belongs to, or empty
 * @param prepared whether all that host-setup makes is there, and HAProxy runs
 * @param operatorKeys those that may log in as edgegateway
 * @param listeners all but HAProxy's own
 * @param proxmoxAcme the lines about ACME in a Proxmox node's config
 * @param addresses those of its interfaces
 * @param diversions the TCP ports that the host's own DNAT rules take
 * @param allowed the ports that the user edgegateway may forward
 * @param forwarded the ports that the kernel forwards for Services
 * @param programs the SHA-256 of each program that host-setup has installed
 */
record HostSurvey(
        String name,
        boolean systemd,
        boolean canHaveHaproxy,
        Optional<SshAddress> login,
        List<String> hostKeys,
        List<String> towardNodes,
        Config config,
        String owner,
        boolean prepared,
        List<String> operatorKeys,
        List<Listener> listeners,
        boolean proxmox,
        List<String> proxmoxAcme,
        List<IpAddress> addresses,
        List<Diversion> diversions,
        KernelPorts allowed,
        KernelPorts forwarded,
        List<String> programs) {

    /** Whose haproxy.cfg it is. */
    public enum Config {
        NOBODYS,
        OURS,
        OURS_AS_ROOT,
        FOREIGN
    }

    /** @param operators whether the user edgegateway runs the program */
    public record Listener(IpAddress address, int port, String program, boolean operators) {}

    public record Diversion(IpAddress address, PortRanges ports) {}

    /** Each line is a word and its value. A fact that is missing reads as the one that allows least. */
    public static HostSurvey parse(String text) {
        List<String> lines = text.lines().toList();
        return new HostSurvey(
                labelOf(first(lines, "hostname")),
                lines.contains("systemd"),
                lines.contains("haproxy") || lines.contains("apt"),
                all(lines, "login").stream()
                        .filter(value -> value.matches("\\S+ \\d{1,5}"))
                        .map(value -> value.split(" "))
                        .flatMap(words -> IpAddress.parse(words[0]).stream()
                                .map(address -> new SshAddress(address.text(), Integer.parseInt(words[1]))))
                        .findFirst(),
                all(lines, "host-key"),
                all(lines, "toward").stream()
                        .flatMap(value -> IpAddress.parse(value).stream())
                        .map(IpAddress::text)
                        .toList(),
                switch (first(lines, "config")) {
                    case "none", "stock" -> Config.NOBODYS;
                    case "ours" -> Config.OURS;
                    case "roots" -> Config.OURS_AS_ROOT;
                    default -> Config.FOREIGN;
                },
                first(lines, "owner"),
                lines.contains("prepared"),
                all(lines, "operator-key"),
                Stream.concat(
                                listeners(all(lines, "listener"), false),
                                listeners(all(lines, "operator-listener"), true))
                        .toList(),
                lines.contains("proxmox"),
                all(lines, "proxmox-acme"),
                all(lines, "address").stream()
                        .flatMap(value -> IpAddress.parse(value).stream())
                        .toList(),
                all(lines, "taken tcp").stream()
                        .map(value -> value.split(" ", 2))
                        .map(words -> new Diversion(new IpAddress(words[0]), ports(List.of(words[1]))))
                        .toList(),
                new KernelPorts(ports(all(lines, "udp-ports")), ports(all(lines, "tcp-ports"))),
                new KernelPorts(ports(all(lines, "forwarded udp")), ports(all(lines, "forwarded tcp"))),
                all(lines, "program"));
    }

    /** Whether a program on the host is not the one that this version installs. */
    boolean hasOutdatedPrograms() {
        return !HostScripts.programs().stream().map(Sha256::of).toList().containsAll(programs);
    }

    private static Stream<Listener> listeners(List<String> values, boolean operators) {
        return values.stream()
                .filter(value -> value.matches("\\S+ \\d{1,5} .*"))
                .map(value -> value.split(" ", 3))
                .flatMap(words -> IpAddress.parse(words[0]).stream()
                        .map(address -> new Listener(address, Integer.parseInt(words[1]), words[2], operators)));
    }

    /** Reads lists that people write by hand, and skips an item that is no range. */
    static PortRanges ports(List<String> lists) {
        List<PortRanges.Range> ranges = Stream.of(String.join(",", lists).split(",", -1))
                .flatMap(item -> range(item).ranges().stream())
                .toList();
        return new PortRanges(ranges).union(PortRanges.NONE);
    }

    private static PortRanges range(String item) {
        try {
            return PortRanges.parse(item);
        } catch (InvalidValue e) {
            return PortRanges.NONE;
        }
    }

    private static String labelOf(String hostname) {
        String label = hostname.toLowerCase(Locale.ROOT)
                .replaceFirst("\\..*", "")
                .replaceAll("[^a-z0-9]+", "-")
                .replaceFirst("(?<=^.{50}).*", "")
                .replaceAll("^-|-$", "");
        return label.isEmpty() ? "edge" : label;
    }

    private static String first(List<String> lines, String word) {
        return all(lines, word).stream().findFirst().orElse("");
    }

    private static List<String> all(List<String> lines, String word) {
        return lines.stream()
                .filter(line -> line.startsWith(word + " "))
                .map(line -> line.substring(word.length() + 1))
                .toList();
    }
}
