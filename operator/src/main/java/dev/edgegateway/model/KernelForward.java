package dev.edgegateway.model;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One port that the host's kernel forwards. The package Input of the host's helper describes the text form.
 *
 * @param addresses the host's own addresses that it applies to, or none for all
 * @param standby whether it only keeps the connections that it has
 */
public record KernelForward(
        ServicePort port, Port nodePort, List<IpAddress> addresses, boolean standby, Servers servers, Service service) {
    private static final String ANY = "any";
    private static final String NONE = "none";

    /** @param reserve those that get new flows only while no active one passes its check */
    public record Servers(List<IpAddress> active, List<IpAddress> reserve) {}

    /**
     * @param sticky whether a client goes to the same server from any of its ports
     * @param check how the helper checks the servers. It is empty in the one-line form that the helper of version 0.1 takes.
     * @param sources the clients that may use it, or none for all
     */
    public record Service(boolean sticky, String check, List<Cidr> sources) {}

    public static String httpCheck(Port port) {
        return "http:" + port.number();
    }

    public static String tcpCheck(Port port) {
        return "tcp:" + port.number();
    }

    /** The addresses of a grant in the one-line form, which knows no wildcard for a single family. */
    public static List<IpAddress> withoutWildcards(Grant grant) {
        return grant.addresses().stream().allMatch(IpAddress::isWildcard) ? List.of() : grant.addresses();
    }

    /** Whether it does for this grant what the Service asks, whichever the Nodes are. */
    public boolean carries(ExposedService exposed, Grant grant) {
        boolean isOneLine = service.check().isEmpty();
        Port health = exposed.routing().healthPort();
        return !standby
                && port.equals(grant.port())
                && nodePort.equals(grant.target().port())
                && addresses.equals(isOneLine ? withoutWildcards(grant) : grant.addresses())
                && service.sticky() == exposed.routing().sticky()
                && service.sources().equals(exposed.allowedSources())
                && (isOneLine
                        || (health == null
                                ? service.check().startsWith("tcp:")
                                : service.check().equals(httpCheck(health))));
    }

    /** With no forward there is nothing to deny, and the text is empty. */
    public static String text(List<KernelForward> forwards, List<Cidr> denied) {
        StringBuilder text = new StringBuilder();
        for (int index = 0; index < forwards.size(); index++) {
            KernelForward forward = forwards.get(index);
            KernelForward above = forwards.get(Math.max(0, index - 1));
            boolean newServers = index == 0 || !forward.servers.equals(above.servers);
            text.append(forward.lines(newServers, newServers || !forward.service.equals(above.service)));
        }
        if (!forwards.isEmpty()) {
            denied.forEach(source -> text.append(line("deny", source)));
        }
        return text.toString();
    }

    private String lines(boolean withServers, boolean withService) {
        String mode = service.sticky() ? "sticky" : "spread";
        int number = port.port().number();
        if (service.check().isEmpty()) {
            return line(
                    number,
                    nodePort.number(),
                    mode,
                    word(servers.active(), NONE),
                    word(addresses, ANY),
                    word(service.sources(), ANY));
        }
        return (withServers ? line("servers", word(servers.active(), NONE), word(servers.reserve(), NONE)) : "")
                + (withService ? line("service", mode, service.check(), word(service.sources(), ANY)) : "")
                + line(
                        port.isTcp() ? "tcp" : "udp",
                        number,
                        nodePort.number(),
                        word(addresses, ANY) + (standby ? " standby" : ""));
    }

    private static String line(Object... words) {
        return Stream.of(words).map(String::valueOf).collect(Collectors.joining(" ", "", "\n"));
    }

    private static String word(List<?> items, String ifEmpty) {
        return items.isEmpty() ? ifEmpty : items.stream().map(String::valueOf).collect(Collectors.joining(","));
    }

    /** Reads what a host reported, up to the first line that does not parse. */
    public static List<KernelForward> parse(String text) {
        List<KernelForward> forwards = new ArrayList<>();
        Servers servers = new Servers(List.of(), List.of());
        Service service = new Service(false, "", List.of());
        try {
            for (String line : text.lines().toList()) {
                String[] words = line.split(" ");
                switch (words[0]) {
                    case "deny" -> {}
                    case "servers" -> servers = new Servers(addresses(words[1]), addresses(words[2]));
                    case "service" -> service = service(words[1], words[2], words[3]);
                    case "tcp", "udp" ->
                        forwards.add(new KernelForward(
                                port(words[0], words[1]),
                                new Port(Integer.parseInt(words[2])),
                                addresses(words[3]),
                                words.length > 4,
                                servers,
                                service));
                    default ->
                        forwards.add(new KernelForward(
                                port("udp", words[0]),
                                new Port(Integer.parseInt(words[1])),
                                addresses(words[4]),
                                false,
                                new Servers(addresses(words[3]), List.of()),
                                service(words[2], "", words[5])));
                }
            }
            return forwards;
        } catch (InvalidValue | NumberFormatException | IndexOutOfBoundsException e) {
            return forwards;
        }
    }

    /** @param protocol "tcp" or "udp" */
    public static ServicePort port(String protocol, String number) {
        return new ServicePort(
                protocol.equals("tcp") ? ServicePort.Protocol.TCP : ServicePort.Protocol.UDP,
                new Port(Integer.parseInt(number)));
    }

    private static Service service(String mode, String check, String sources) {
        return new Service(
                mode.equals("sticky"),
                check,
                sources.equals(NONE) ? ExposedService.NOBODY : items(sources, Cidr::parse));
    }

    private static List<IpAddress> addresses(String word) {
        return items(word, IpAddress::new);
    }

    private static <T> List<T> items(String word, Function<String, T> parser) {
        return word.equals(ANY) || word.equals(NONE)
                ? List.of()
                : Stream.of(word.split(",")).map(parser).toList();
    }
}
