package dev.edgegateway.cli.init;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.cli.init.Readiness.State;
import dev.edgegateway.lab.SshKey;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.model.BadInput;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** How init reads its arguments, a key, and what the host and the cluster say. */
class InitInputsTest {
    @ParameterizedTest
    @ValueSource(strings = {"", "-oProxyCommand=x", "root@", "@pve", "root@-x", "root@pve reboot", "a\nb"})
    void aLoginThatSshCouldTakeForSomethingElseIsRefused(String login) {
        assertThatThrownBy(() -> request("--", login)).hasMessageContaining("is not a login");
    }

    @ParameterizedTest
    @ValueSource(strings = {"pve", "root@pve.example.com", "me@corp@10.0.0.1", "root@fd00::1", "ssh://root@pve:2222"})
    void anyOtherLoginGoesToSshAsItIs(String login) throws BadInput {
        assertThat(request("--", login).login()).isEqualTo(login);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "root@pve",
                "pve:0",
                "pve:65536",
                "pve:",
                "10.0.0.256",
                "10.0.0.0/24",
                "a b",
                "$(id)",
                "[fd00::1"
            })
    void aBadAddressIsRefused(String address) {
        assertThatThrownBy(() -> SshAddress.parse(address)).hasMessageStartingWith("--address ");
    }

    @ParameterizedTest
    @CsvSource({
        "pve.lan,pve.lan",
        "10.0.0.1:22,10.0.0.1",
        "10.0.0.1:2222,[10.0.0.1]:2222",
        "fd00::1,fd00::1",
        "[fd00::1]:23,[fd00::1]:23"
    })
    void anAddressIsSpeltAsInKnownHosts(String address, String spelling) throws BadInput {
        assertThat(SshAddress.parse(address)).hasToString(spelling);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "Edge", "a.b", "a/../b", "-a"})
    void aBadNameIsRefused(String name) {
        assertThatThrownBy(() -> request("pve", "--name=" + name)).hasMessageStartingWith("--name ");
    }

    @ParameterizedTest
    @CsvSource({"PVE.example.com,pve", "my_host-,my-host", "(none),none", "___,edge"})
    void anyHostNameMakesAName(String hostname, String name) {
        assertThat(HostSurvey.parse("hostname " + hostname).name()).isEqualTo(name);
    }

    @ParameterizedTest
    @EnumSource(SshKey.Type.class)
    void thePublicKeyIsReadFromAKeyOfSshKeygens(SshKey.Type type) {
        SshKey key = SshKey.generate(type, type == SshKey.Type.ECDSA ? "a passphrase" : "");

        assertThat(OperatorKey.parse(key.privateKey()).orElseThrow().publicKey() + " lab")
                .isEqualTo(key.publicKey());
    }

    @Test
    void aDamagedKeyIsNone() {
        OperatorKey key = OperatorKey.generate();
        assertThat(OperatorKey.parse(key.privateKey())).contains(key);
        assertThat(key).hasToString(key.publicKey());

        assertThat(OperatorKey.parse(key.privateKey().replaceFirst("(?s)(\n.{60}).*\n-", "$1\n-")))
                .isEmpty();
        assertThat(OperatorKey.parse(key.privateKey().replaceFirst("\n.{30}", "\n")))
                .isEmpty();
    }

    @Test
    void theNamespaceIsTheCharts() throws BadInput {
        JsonNode a = Yaml.parse("metadata: {namespace: a}");
        JsonNode b = Yaml.parse("metadata: {namespace: b}");

        assertThat(ClusterSurvey.chartNamespace(List.of(a), null)).isEqualTo("a");
        assertThat(ClusterSurvey.chartNamespace(List.of(a, b), "b")).isEqualTo("b");
        assertThatThrownBy(() -> ClusterSurvey.chartNamespace(List.of(a), "b")).hasMessageContaining("but in a");
        assertThatThrownBy(() -> ClusterSurvey.chartNamespace(List.of(a, b), null))
                .hasMessageContaining("--namespace");
        assertThatThrownBy(() -> ClusterSurvey.chartNamespace(List.of(), "a")).hasMessageContaining("helm install");
    }

    @ParameterizedTest
    @CsvSource({
        "1, True,  Live,            False, now,     UNSEEN",
        "2, True,  Live,            False, earlier, UNSEEN",
        "2, True,  Live,            False, now,     READY",
        "2, False, HostUnreachable, False, now,     WORKING",
        "2, False, NoWorkers,       True,  earlier, STALLED",
        "2, False, Suspended,       False, earlier, STALLED"
    })
    void readyCountsOnlyIfItIsAboutTheNewestChange(
            int observed, String ready, String reason, String stalled, String handled, State state) {
        JsonNode gateway = Yaml.parse("""
                metadata: {generation: 2}
                status:
                  observedGeneration: %d
                  lastHandledReconcileAt: %s
                  conditions: [{type: Ready, status: "%s", reason: %s}, {type: Stalled, status: "%s"}]
                """.formatted(observed, handled, ready, reason, stalled));

        assertThat(Readiness.of(gateway, Optional.of("now")).state()).isEqualTo(state);
    }

    @ParameterizedTest
    @ValueSource(strings = {"my_home.example.com", "*.example.com", "203.0.113.256", "203.0.113.0/24", "a b"})
    void aBadPublicAddressIsRefused(String address) {
        assertThatThrownBy(() -> request("pve", "--public-address", address))
                .hasMessageStartingWith("--public-address ");
    }

    static InitRequest request(String... arguments) throws BadInput {
        return CommandLine.populateCommand(new RequestOptions(), arguments).request();
    }
}
