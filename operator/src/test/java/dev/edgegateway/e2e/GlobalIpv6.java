package dev.edgegateway.e2e;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.LoopbackHost;
import java.nio.file.Path;
import java.util.List;

/** Loopback has one IPv6 address. For more, this runs a copy of a host's live config in a network of its own. */
final class GlobalIpv6 {
    private static final String SCRIPT = """
            cd "$COPY"
            cp -L "$LIVE/domains.map" "$LIVE/edgegateway/current/denied.map" .
            export EDGEGATEWAY_RELEASE=.
            # The namespace has one user and one group, so HAProxy cannot change to its own on a machine that has them.
            grep -Ev '^ *(stats socket|chroot|user|group) ' "$LIVE/haproxy.cfg" >haproxy.cfg
            ip link set lo up
            for source; do ip address replace "$source/128" dev lo nodad; done
            "$HAPROXY" -D -f haproxy.cfg >&2
            perl -MIO::Socket::IP -e '
                $SIG{PIPE} = "IGNORE";
                for my $source (@ARGV) {
                    my $edge = IO::Socket::IP->new(LocalHost => $source, PeerHost => "::1", PeerPort => $ENV{PORT});
                    die "$source: $!" if !$edge && !$!{ECONNRESET};
                    print $edge "GET / HTTP/1.1\\r\\nHost: example.com\\r\\n\\r\\n" if $edge;
                    print $edge && <$edge> =~ /^HTTP\\S+ (\\d+)/ ? $1 : 0, "\\n";
                }' "$@"
            """;

    private GlobalIpv6() {}

    /** The HTTP status that each source gets in turn, or 0 if it is disconnected. The host must bind ::1. */
    static List<Integer> statuses(Edge edge, List<String> sources) {
        assumeTrue(
                System.getenv("CI") != null || unshare("true").run().succeeded(),
                "This user may not create namespaces");
        Path copy = Folders.temporary();
        return unshare("sh", "-ec", SCRIPT, "sh")
                .arguments(sources.toArray())
                .environment("COPY", copy)
                .environment("LIVE", edge.host().configDir())
                .environment("HAPROXY", ((LoopbackHost) edge.host()).haproxy())
                .environment("PORT", edge.httpPort())
                .output()
                .lines()
                .map(Integer::valueOf)
                .toList();
    }

    /** HAProxy ends with the script, which is the first process of the namespace. */
    private static Command unshare(Object... program) {
        return Command.of("unshare", "--map-root-user", "--net", "--pid", "--kill-child")
                .arguments(program);
    }
}
