package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.manifest.Manifests;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.HostPaths;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Release;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.render.ConfigRenderer;
import dev.edgegateway.render.DeniedMap;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The built-in config on a host that has just started: in a network of its own, with no address and no worker yet. */
class BootIT {
    /** HAProxy has the one capability that host-setup gives it. Prints two statuses, then the priority of an alarm. */
    private static final String BOOT = """
            cd "$FOLDER"
            ip link set lo up
            perl -MIO::Socket::IP -e '
                alarm 60;
                my $log = IO::Socket::IP->new(LocalAddr => "127.0.0.1:514", Proto => "udp") or die $!;
                system(qw(setpriv --bounding-set=-all,+net_bind_service), $ENV{HAPROXY}, qw(-D -f haproxy.cfg)) and die;
                for my $address (@ARGV) {
                    system(qw(ip address add), $address, qw(dev lo), $address =~ /:/ ? "nodad" : ()) and die;
                    my $edge = IO::Socket::IP->new(PeerHost => $address, PeerPort => 80) or die "$address: $!";
                    print $edge "GET / HTTP/1.1\\r\\nHost: example.com\\r\\n\\r\\n";
                    print <$edge> =~ /^HTTP\\S+ (\\d+)/, "\\n";
                }
                my $line = "";
                $log->recv($line, 2000) until $line =~ /^<(\\d+)>.*no server available/;
                print $1 % 8, "\\n"' 203.0.113.7 2001:db8::7
            """;

    private static final String ALERT = "1";

    @ParameterizedTest
    @EnumSource
    void addressesThatComeUpLateAreServedAndADeadBackendIsNoEmergency(HaproxyBuild haproxy) throws Exception {
        Command unshare = Command.of("unshare", "--map-root-user", "--net", "--pid", "--kill-child");
        assumeTrue(
                System.getenv("CI") != null
                        || Command.of("unshare", "--map-root-user", "--net", "true")
                                .run()
                                .succeeded(),
                "This user may not create namespaces");
        Path folder = Folders.temporary();
        ConfigFile config = render(folder);
        Folders.write(folder.resolve("haproxy.cfg"), config.text().replace("/dev/log", "127.0.0.1:514"));
        Folders.write(folder.resolve("domains.map"), "example.com https\n");

        Folders.write(Folders.create(folder.resolve(DeniedMap.PATH).getParent()).resolve(Release.DENIED), "");

        String output = unshare.arguments("sh", "-ec", BOOT)
                .environment("FOLDER", folder)
                .environment(
                        "HAPROXY",
                        haproxy == HaproxyBuild.DEBIAN_13 ? Debian.TRIXIE.haproxy() : Command.find("haproxy"))
                .output();

        assertThat(output.lines()).containsExactly("301", "301", ALERT);
        assertThat(config.binds())
                .as("what the operator checks before it sends a config")
                .map(Object::toString)
                .contains("203.0.113.7:80", "[2001:db8::7]:443", "10.0.0.1:6443", "10.0.0.1:8404");
    }

    private static ConfigFile render(Path folder) throws Exception {
        EdgeGatewaySpec spec = new ObjectMapper().convertValue(Yaml.parse("""
                workers: {servers: [{name: down, address: 127.0.0.1}]}
                kubeApi: {bindAddresses: [10.0.0.1]}
                stats: {enabled: true, bindAddress: 10.0.0.1}
                """), EdgeGatewaySpec.class);
        HostFacts facts = new HostFacts(
                new HostPaths(folder.toString(), folder.toString(), HostPaths.DEBIAN.haproxy()),
                List.of(new IpAddress("203.0.113.7"), new IpAddress("2001:db8::7")),
                true,
                false,
                false,
                Lan.PRIVATE);
        return Planner.plan(
                        "proxmox",
                        spec,
                        new Manifests(warning -> {}).inventory().snapshot(Map.of()))
                .plan()
                .config()
                .then(config -> ConfigRenderer.render(config, facts))
                .toOptional()
                .orElseThrow();
    }
}
