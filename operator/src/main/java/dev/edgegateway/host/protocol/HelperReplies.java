package dev.edgegateway.host.protocol;

import dev.edgegateway.converge.observed.KernelState;
import dev.edgegateway.model.HelperReport;
import dev.edgegateway.model.HelperReport.Version;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.KernelForward;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.model.ServicePort;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads what a host says of its kernel's forwards. The helper's package Facts describes the lines. */
final class HelperReplies {
    private static final int FIRST_CURRENT_VERSION = 2;

    private final String lines;

    private HelperReplies(String lines) {
        this.lines = lines;
    }

    static KernelState state(Message facts) {
        return new KernelState(
                Pattern.compile(" ")
                        .splitAsStream(facts.get("udp_missing"))
                        .filter(word -> !word.isEmpty())
                        .toList(),
                ranges(facts.get("udp_ports")),
                facts.is("routes_v4"),
                facts.is("routes_v6"),
                facts.get("udp_forwards"),
                !facts.is("udp_changed"),
                new HelperReplies(facts.get("helper_facts")).report(version(facts), ranges(facts.get("tcp_ports"))));
    }

    private static Version version(Message facts) {
        String number = facts.get("helper_version");
        if (number.matches("\\d{1,6}") && Integer.parseInt(number) >= FIRST_CURRENT_VERSION) {
            return Version.CURRENT;
        }
        return facts.is("installs_helper") ? Version.DUE : number.isEmpty() ? Version.NONE : Version.OLD;
    }

    private static PortRanges ranges(String text) {
        try {
            return PortRanges.parse(List.of(text.strip().split("[\\s,]+")));
        } catch (InvalidValue e) {
            return PortRanges.NONE;
        }
    }

    private HelperReport report(Version version, PortRanges tcpPorts) {
        return new HelperReport(
                version,
                tcpPorts,
                each("ssh-ports (\\S+)", line -> ranges(line.group(1)))
                        .findFirst()
                        .orElse(PortRanges.NONE),
                each("conntrack (\\d{1,3})%", line -> Integer.parseInt(line.group(1)))
                        .findFirst()
                        .orElse(0),
                each("taken (tcp|udp) (\\S+) (\\S+)", HelperReplies::taken).toList(),
                each("(un)?routed (\\S+)", line -> Map.entry(new IpAddress(line.group(2)), line.group(1) == null))
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, (one, other) -> one)),
                each("passing (\\S+)(.*)", line -> Map.entry(line.group(1), line.group(2)))
                        .collect(Collectors.toMap(
                                Map.Entry::getKey,
                                line -> Stream.of(line.getValue().split(" "))
                                        .flatMap(word -> IpAddress.parse(word).stream())
                                        .collect(Collectors.toSet()),
                                (one, other) -> one)),
                each(
                                "blocked (tcp|udp) (\\d{1,5}) (\\S+) (firewall|forwarding) ([-\\w ./=]{1,300})",
                                HelperReplies::blocked)
                        .toList());
    }

    private static HelperReport.Taken taken(MatchResult line) {
        return new HelperReport.Taken(
                ServicePort.Protocol.valueOf(line.group(1).toUpperCase(Locale.ROOT)),
                new IpAddress(line.group(2)),
                ranges(line.group(3)));
    }

    private static HelperReport.Blocked blocked(MatchResult line) {
        return new HelperReport.Blocked(
                KernelForward.port(line.group(1), line.group(2)),
                new IpAddress(line.group(3)),
                line.group(4).equals("firewall"),
                line.group(5));
    }

    /** A line that does not parse is passed over. */
    private <T> Stream<T> each(String shape, Function<MatchResult, T> reader) {
        return Pattern.compile("(?m)^" + shape + "$").matcher(lines).results().flatMap(line -> {
            try {
                return Stream.of(reader.apply(line));
            } catch (InvalidValue e) {
                return Stream.empty();
            }
        });
    }
}
