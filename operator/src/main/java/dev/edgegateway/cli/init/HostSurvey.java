package dev.edgegateway.cli.init;

import dev.edgegateway.model.IpAddress;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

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
 * @param udpPorts those that the user edgegateway may forward, as --udp-ports gave them
 */
public record HostSurvey(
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
        String udpPorts) {

    /** Whose haproxy.cfg it is. */
    public enum Config {
        NOBODYS,
        OURS,
        OURS_AS_ROOT,
        FOREIGN
    }

    public record Listener(IpAddress address, int port, String program) {}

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
                all(lines, "listener").stream()
                        .filter(value -> value.matches("\\S+ \\d{1,5} .*"))
                        .map(value -> value.split(" ", 3))
                        .flatMap(words -> IpAddress.parse(words[0]).stream()
                                .map(address -> new Listener(address, Integer.parseInt(words[1]), words[2])))
                        .toList(),
                lines.contains("proxmox"),
                all(lines, "proxmox-acme"),
                first(lines, "udp-ports"));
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
