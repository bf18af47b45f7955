package dev.edgegateway.host.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.security.auth.module.UnixSystem;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Folders;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the host's program reads from the kernel about the LAN, in a network namespace of its own. */
class NetworksIT {
    @Test
    void theLanGainsThePrefixesOfPrivateInterfacesAndLosesTheDefaultRouters() {
        assumeTrue(new UnixSystem().getUid() == 0 || System.getenv("CI") != null, "A network namespace takes root");
        String script = """
                ip -batch - <<END
                link add lan type veth peer name wan
                link set lan up
                link set wan up
                address add 192.168.1.2/24 dev lan
                address add 2001:db8:1::2/64 dev lan nodad
                address add 203.0.113.2/24 dev wan
                address add 10.9.0.2/24 dev wan
                address add 2001:db8:2::2/64 dev wan nodad
                route add default via 192.168.1.1
                route add ::/0 via 2001:db8:1::1
                END
                perl -e "use v5.36; use Fcntl; use Socket; $(cat Files.pm Networks.pm)"' say for Networks::facts()'
                """;
        Path program = Folders.REPOSITORY.resolve("operator/src/main/resources/dev/edgegateway/host/program");

        List<String> facts = Command.of("unshare", "--net", "--wd", program, "sh", "-ec", script)
                .output()
                .lines()
                .toList();

        assertThat(facts.get(1)).isEqualTo("192.168.1.1 2001:db8:1::1");
        assertThat(facts.get(3)).contains("2001:db8:1::2/64").doesNotContain("2001:db8:2:");
    }
}
