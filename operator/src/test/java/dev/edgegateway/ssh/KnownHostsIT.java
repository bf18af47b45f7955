package dev.edgegateway.ssh;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Gives the real ssh and us the same known_hosts, for a host that has a key of each type. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Execution(ExecutionMode.SAME_THREAD)
class KnownHostsIT {
    private static final String KEYS = """
            ssh-keygen -q -t ed25519 -N '' -f host_key_ed25519
            ssh-keygen -q -t rsa -b 2048 -N '' -f host_key_rsa
            for bits in 256 384 521; do ssh-keygen -q -t ecdsa -b $bits -N '' -f host_key_p$bits; done
            for name in ca stranger; do ssh-keygen -q -t ed25519 -N '' -f $name; done
            """;
    private static final String FUNCTIONS = """
            line() { echo "$1 $(cat "host_key_${2:-ed25519}.pub")"; }
            stranger() { echo "$1 $(cat stranger.pub)"; }
            authority() { echo "@cert-authority $1 $(cat ca.pub)"; }
            hashed() { line "$@" >plain; ssh-keygen -q -H -f plain >/dev/null 2>&1; cat plain; }
            HOST="[127.0.0.1]:$PORT"
            """;

    private final Sshd sshd = new Sshd(KEYS);

    @AfterAll
    void stop() {
        sshd.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            127.0.0.1       # line "$HOST" ed25519
            127.0.0.1       # line "$HOST" rsa
            127.0.0.1       # line "$HOST" p256
            127.0.0.1       # line "$HOST" p384
            127.0.0.1       # line "$HOST" p521
            127.0.0.1       # hashed "$HOST" rsa
            127.0.0.1       # line "$HOST" rsa | sed s/ssh-rsa/rsa-sha2-512/
            127.0.0.1       # ssh-keyscan -p $PORT 127.0.0.1 2>&1
            localhost       # ssh-keyscan -H -t rsa -p $PORT localhost
            127.0.0.1       # line "$HOST" | tr ' ' '\\t'
            127.0.0.1       # stranger "$HOST"; line "$HOST"
            127.0.0.1       # echo 'not a line'; line "pve,$HOST,pve.lan"
            127.0.0.1       # line 127.0.0.1
            127.0.0.1       # hashed 127.0.0.1
            127.0.0.1       # line "[127.0.0.?]:$PORT"
            127.0.0.1       # line '[127.*]:*'
            127.0.0.1       # line 'a(b*,*,!pve'
            127.1           # line "$HOST"
            LocalHost       # line "[localhost]:$PORT"
            localhost       # line "[LOCALHOST]:$PORT"
            LocalHost       # hashed "[localhost]:$PORT"
            ::1             # line "[::1]:$PORT"
            0:0:0:0:0:0:0:1 # line "[::1]:$PORT"
            0000::0001      # hashed "[::1]:$PORT"
            """)
    void whatOpenSshTrustsWeDoToo(String address, String knownHosts) {
        write(sshd, knownHosts);

        assertThat(sshd.admitsOpenSsh(address, "client", "")).as("ssh").isTrue();
        assertThat(login(sshd, address)).isEqualTo(Sshd.LOGGED_IN);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            ::1              # line "[0:0:0:0:0:0:0:1]:$PORT"
            localhost        # line "[localhost.]:$PORT"
            localhost        # hashed "[localhost.]:$PORT"
            ::ffff:127.0.0.1 # line "$HOST"
            127.0.0.1        # line "[127.0.0.1]:22"
            """)
    void weAlsoKnowOtherSpellingsOfTheSameHost(String address, String knownHosts) {
        write(sshd, knownHosts);

        assertThat(login(sshd, address)).isEqualTo(Sshd.LOGGED_IN);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            stranger "$HOST"                           # HostKeyMismatch
            stranger "$HOST"; line 127.0.0.1           # HostKeyMismatch
            stranger "$HOST"; line '!pve'              # HostKeyMismatch
            line "$HOST"; line '@revoked *'            # HostKeyMismatch
            line "@cert-authority $HOST"               # HostKeyMismatch
            line "*,!$HOST,!127.0.0.1"                 # has no key for [127.0.0.1]
            line '[127.0.0.1]:1'                       # only for "[127.0.0.1]:1"
            line "[localhost]:$PORT"                   # only for "[localhost]:
            line "[127.0.0.10]:$PORT"                  # ssh-keyscan -p
            line "@trusted $HOST"                      # line 1 is not of the form HOST TYPE KEY
            cat host_key_ed25519.pub                   # line 1 is not of the form HOST TYPE KEY
            line "$HOST" | base64                      # in base64 twice
            ssh-keyscan -p $PORT 127.0.0.1 2>&1 | sort | tr '\\n' ' ' | sed 's/^/\\x23/' # lost its line breaks
            """)
    void whatOpenSshDoesNotTrustWeDoNotEither(String knownHosts, String cause) {
        write(sshd, knownHosts);

        assertThat(sshd.admitsOpenSsh("127.0.0.1", "client", "")).as("ssh").isFalse();
        assertThat(login(sshd, "127.0.0.1")).contains(cause);
    }

    @Test
    void aRevocationHoldsWhicheverHostItNames() {
        write(sshd, "line \"$HOST\"; line '@revoked elsewhere'");

        assertThat(login(sshd, "127.0.0.1")).startsWith("HostKeyMismatch");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            ed25519 # -h -n localhost -O extension:a=b # authority '*'                                    # true
            rsa     # -h -n pve,localhost              # authority "[localhost]:$PORT"                    # true
            p384    # -h -n localhost -V -1d:+1d       # authority localhost; stranger '*'                # true
            ed25519 # -h -n localhost -V -2d:-1d       # authority '*'; line '*'                          # true
            ed25519 # -h -n localhost -V -2d:-1d       # authority '*'                                    # false
            ed25519 # -h -n pve                        # authority '*'                                    # false
            ed25519 # -n localhost                     # authority '*'                                    # false
            ed25519 # -h -n localhost                  # stranger '@cert-authority *'                     # false
            ed25519 # -h -n localhost                  # echo "* $(cat ca.pub)"                           # false
            ed25519 # -h -n localhost                  # authority '*'; echo "@revoked * $(cat ca.pub)"   # false
            ed25519 # -h -n localhost                  # authority '*'; line '@revoked *'                 # false
            """)
    void aHostCertificateCountsAsItDoesForOpenSsh(String type, String options, String knownHosts, boolean trusted) {
        try (Sshd host = new Sshd(KEYS + "ssh-keygen -q -s ca -I host " + options + " host_key_" + type + ".pub")) {
            write(host, knownHosts);

            assertThat(host.admitsOpenSsh("LocalHost", "client", "")).as("ssh").isEqualTo(trusted);
            assertThat(login(host, "LocalHost")).startsWith(trusted ? Sshd.LOGGED_IN : "HostKeyMismatch");
        }
    }

    private static void write(Sshd host, String script) {
        host.shell(FUNCTIONS + "{ " + script + "; } >known_hosts");
    }

    private static String login(Sshd host, String address) {
        return host.login(
                address, Map.of("ssh-privatekey", host.read("client"), "known_hosts", host.read("known_hosts")));
    }
}
