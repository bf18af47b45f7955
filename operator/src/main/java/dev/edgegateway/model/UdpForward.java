package dev.edgegateway.model;

import java.util.List;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One UDP port that the host's kernel forwards: a line of the file that the host's UDP helper takes.
 *
 * @param sticky whether a client goes to the same target from any of its ports
 * @param addresses the host's own addresses that it applies to, or none for all
 * @param sources the clients that it applies to, or none for all
 */
public record UdpForward(
        Port port,
        Port nodePort,
        boolean sticky,
        List<IpAddress> targets,
        List<IpAddress> addresses,
        List<Cidr> sources) {
    private static final String ANY = "any";
    private static final Pattern LINE =
            Pattern.compile("(?m)^(\\d{1,5}) (\\d{1,5}) (sticky|spread) (\\S+) (\\S+) (\\S+)$");

    public static UdpForward of(ExposedService service, Grant grant, List<IpAddress> targets) {
        return new UdpForward(
                grant.port().port(),
                grant.target().port(),
                service.routing().sticky(),
                targets,
                grant.addresses().stream().allMatch(IpAddress::isWildcard) ? List.of() : grant.addresses(),
                service.allowedSources());
    }

    /** With no forward there is nothing to deny, and the text is empty. */
    public static String text(List<UdpForward> forwards, List<Cidr> denied) {
        return forwards.isEmpty()
                ? ""
                : Stream.concat(
                                forwards.stream().map(UdpForward::line),
                                denied.stream().map(source -> "deny " + source + "\n"))
                        .collect(Collectors.joining());
    }

    /** Reads what a host reported. A line that does not parse is passed over. */
    public static List<UdpForward> parse(String text) {
        return LINE.matcher(text).results().flatMap(UdpForward::read).toList();
    }

    private static Stream<UdpForward> read(MatchResult line) {
        try {
            return Stream.of(new UdpForward(
                    new Port(Integer.parseInt(line.group(1))),
                    new Port(Integer.parseInt(line.group(2))),
                    line.group(3).equals("sticky"),
                    items(line.group(4), IpAddress::new),
                    items(line.group(5), IpAddress::new),
                    items(line.group(6), Cidr::parse)));
        } catch (InvalidValue e) {
            return Stream.empty();
        }
    }

    private static <T> List<T> items(String word, Function<String, T> parser) {
        return word.equals(ANY)
                ? List.of()
                : Stream.of(word.split(",")).map(parser).toList();
    }

    private String line() {
        return port.number() + " " + nodePort.number() + (sticky ? " sticky " : " spread ") + word(targets) + " "
                + word(addresses) + " " + word(sources) + "\n";
    }

    private static String word(List<?> items) {
        return items.isEmpty() ? ANY : items.stream().map(String::valueOf).collect(Collectors.joining(","));
    }
}
