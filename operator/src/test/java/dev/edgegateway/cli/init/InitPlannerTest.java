package dev.edgegateway.cli.init;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.PortRanges;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InitPlannerTest {
    private static final OperatorKey OLD = OperatorKey.generate();
    private static final OperatorKey NEW = OperatorKey.generate();
    private static final String HOST_KEY = "ssh-ed25519 AAAAhost";
    private static final String FRESH = """
            hostname PVE.example.com
            login 203.0.113.1 22
            systemd
            apt
            host-key ssh-ed25519 AAAAhost
            config none
            toward 172.16.16.1
            """;
    private static final String PREPARED = FRESH.replace("config none", "config ours")
            + "prepared\nowner uid/pve\noperator-key " + OLD.publicKey() + "\n";
    private static final String ENTRY = "{name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh}";

    private final List<JsonNode> gateways = new ArrayList<>();
    private final List<JsonNode> secrets = new ArrayList<>();
    private Optional<InitPlanner.Output> output = Optional.empty();
    private String name;
    private String address;
    private boolean rotate;
    private PortRanges udpPorts = PortRanges.NONE;

    @Test
    void aFreshHostGetsAKeyASecretAndAGateway() throws BadInput {
        InitPlan plan = plan(FRESH);

        assertThat(kinds(plan)).containsExactly("SetUpHost", "PutSecret", "CreateGateway", "AwaitReady");
        assertThat(step(plan, Step.SetUpHost.class).publicKey()).isEqualTo(NEW.publicKey());
        assertThat(step(plan, Step.PutSecret.class).secret()).isEqualTo(secret("pve-ssh", NEW, "172.16.16.1", 22));
        assertThat(step(plan, Step.CreateGateway.class).gateway()).isEqualTo(gateway("pve", "hosts: [" + ENTRY + "]"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            toward 10.0.0.1;toward 10.9.0.1;toward 10.0.0.1 | login 203.0.113.1 22   |              | 10.0.0.1    | 22
            toward fd00::1                                  | login 203.0.113.1 2222 |              | fd00::1     | 2222
            none                                            | login 203.0.113.1 22   |              | 203.0.113.1 | 22
            toward 10.0.0.1                                 | login 203.0.113.1 2222 | pve.lan      | pve.lan     | 2222
            none                                            | login                  | [fd00::2]:23 | fd00::2     | 23
            """)
    void theAddressIsTheGivenOneOrTheOneTowardMostNodesOrTheLogins(
            String toward, String login, String given, String host, int port) throws BadInput {
        address = given;
        InitPlan plan = plan(
                FRESH.replace("toward 172.16.16.1", toward.replace(';', '\n')).replace("login 203.0.113.1 22", login));

        assertThat(Placement.addressOf(
                        step(plan, Step.CreateGateway.class).gateway().at("/spec/hosts/0")))
                .isEqualTo(new SshAddress(host, port));
        assertThat(step(plan, Step.PutSecret.class).secret()).isEqualTo(secret("pve-ssh", NEW, host, port));
    }

    @Test
    void aSecondRunChangesNothingEvenIfTheGatewayHasBeenEdited() throws BadInput {
        gateways.add(
                gateway("mine", "{ownerId: uid/pve, hosts: [%s]}".formatted(ENTRY.replace("172.16.16.1", "pve.lan"))));
        secrets.add(secret("pve-ssh", OLD, "pve.lan", 22));

        assertThat(plan(PREPARED).steps())
                .containsExactly(new Step.AwaitReady("Wait until the gateway mine is Ready.", "mine", false));
    }

    @Test
    void aRunThatWasCutOffAfterTheSecretGoesOnWithItsKey() throws BadInput {
        secrets.add(secret("pve-ssh", OLD, "172.16.16.1", 22));

        assertThat(kinds(plan(PREPARED.replace("owner uid/pve\n", "")))).containsExactly("CreateGateway", "AwaitReady");
    }

    @Test
    void theOldKeyGoesOnlyAfterTheGatewayIsReadyWithTheNewOne() throws BadInput {
        installed();
        rotate = true;

        InitPlan plan = plan(PREPARED);

        assertThat(kinds(plan)).containsExactly("AddKey", "PutSecret", "AwaitReady", "KeepOnlyKey");
        assertThat(step(plan, Step.AwaitReady.class).afresh()).isTrue();
        assertThat(step(plan, Step.KeepOnlyKey.class).publicKey()).isEqualTo(NEW.publicKey());
    }

    @Test
    void aRotationThatWasCutOffIsFinished() throws BadInput {
        installed();

        InitPlan plan = plan(PREPARED + "operator-key ssh-ed25519 AAAAformer\n");

        assertThat(kinds(plan)).containsExactly("AwaitReady", "KeepOnlyKey");
        assertThat(step(plan, Step.KeepOnlyKey.class).publicKey()).isEqualTo(OLD.publicKey());
    }

    @Test
    void aKeyThatOtherHostsShareIsNotRotated() {
        installed();
        gateways.add(gateway("second", "hosts: [{name: b, address: 10.0.0.2, secretName: pve-ssh}]"));
        rotate = true;

        assertStops(PREPARED, "other hosts share the Secret edgegateway/pve-ssh");
    }

    @Test
    void aReinstalledHostIsPreparedWithTheSameKeyAndItsNewHostKeyIsTrusted() throws BadInput {
        installed();

        InitPlan plan = plan(FRESH.replace("AAAAhost", "AAAAreborn"));

        assertThat(kinds(plan)).containsExactly("SetUpHost", "PutSecret", "AwaitReady");
        assertThat(step(plan, Step.SetUpHost.class).publicKey()).isEqualTo(OLD.publicKey());
        HostSecret secret = HostSecret.of(step(plan, Step.PutSecret.class).secret());
        assertThat(secret.knowsAnyOf(List.of("ssh-ed25519 AAAAreborn"))).isTrue();
        assertThat(secret.knowsAnyOf(List.of(HOST_KEY))).isFalse();
    }

    @Test
    void aSecondHostOfTheSameNameJoinsAGatewayOnlyWhenAskedTo() throws BadInput {
        installed();
        String second = FRESH.replace("AAAAhost", "AAAAsecond").replace("172.16.16.1", "172.16.16.2");
        assertStops(second, "Give --name pve to add this host");

        name = "pve";

        assertThat(step(plan(second), Step.PatchGateway.class).patch().at("/1/value"))
                .containsExactly(
                        Yaml.parse(ENTRY),
                        Yaml.parse("{name: pve-2, address: 172.16.16.2, user: edgegateway, secretName: pve-2-ssh}"));
    }

    @Test
    void aHostIsNotGivenToASecondGateway() {
        installed();
        name = "other";

        assertStops(PREPARED, "the gateway pve has this host already");
    }

    @Test
    void anotherClustersHostTakesItsOwnerId() throws BadInput {
        String host = PREPARED.replace("uid/pve", "former/pve");
        assertStops(host, "belongs to the gateway \"former/pve\"");

        gateways.add(gateway("pve", "{ownerId: former/pve, hosts: [" + ENTRY + "]}"));

        assertThat(kinds(plan(host))).containsExactly("AddKey", "PutSecret", "AwaitReady", "KeepOnlyKey");
    }

    @Test
    void aGatewayThatLogsInAsRootIsLeftAlone() {
        gateways.add(gateway("pve", "hosts: [" + ENTRY.replace("user: edgegateway, ", "") + "]"));

        assertStops(FRESH, "Set user: edgegateway");
    }

    @Test
    void convertingAHostThatRootManagesIsAnnouncedAsARestart() throws BadInput {
        installed();
        rotate = true;

        Step.SetUpHost setUp =
                step(plan(FRESH.replace("config none", "config roots") + "owner uid/pve\n"), Step.SetUpHost.class);

        assertThat(setUp.description()).contains("restarts once");
        assertThat(setUp.publicKey()).isEqualTo(NEW.publicKey());
    }

    @Test
    void aKeyThatCannotBeReadIsReplacedOnlyWhenAskedTo() throws BadInput {
        secrets.add(secret("pve-ssh", new OperatorKey("-----BEGIN RSA PRIVATE KEY-----", ""), "172.16.16.1", 22));
        assertStops(FRESH, "add --rotate-key");

        rotate = true;

        assertThat(step(plan(FRESH), Step.PutSecret.class).secret())
                .isEqualTo(secret("pve-ssh", NEW, "172.16.16.1", 22));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            config none | config foreign                      | someone's own config
            config none | nothing                             | someone's own config
            systemd     | nothing                             | lacks systemd
            apt         | nothing                             | lacks apt
            host-key    | nothing                             | no public key
            apt         | apt;listener 10.1.1.1 80 nginx      | port 80 of the host is taken by nginx
            apt         | apt;listener :: 6443 k3s server     | another kubeApi.port
            apt         | apt;listener ::ffff:0.0.0.0 443 java | port 443
            """)
    void itStopsAtWhatIsInTheWay(String line, String instead, String message) {
        assertStops(FRESH.replace(line, instead.replace(';', '\n')), message);
    }

    @Test
    void aPortIsInTheWayOnlyWhereTheGatewayWouldListen() throws BadInput {
        gateways.add(gateway("pve", "{http: {port: 8080}, https: {enabled: false}, hosts: [" + ENTRY + "]}"));
        String host = FRESH + "proxmox\nlistener 0.0.0.0 80 a\nlistener :: 443 b\nlistener 10.0.0.1 6443 c\n";

        assertThat(plan(host).warnings()).isEmpty();
        assertStops(host + "listener ::1 8080 d\n", "port 8080");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            acme: account=default,domains=pve.example.com     | renews its own
            acmedomain0: pve.example.com,plugin=standalone    | renews its own
            acmedomain0: pve.example.com,plugin=standalonedns | cannot order
            acme: account=default                             | cannot order
            """)
    void proxmoxIsWarnedAboutPort80(String line, String warning) throws BadInput {
        assertThat(plan(FRESH + "proxmox\nproxmox-acme " + line).warnings())
                .singleElement()
                .asString()
                .contains(warning);
    }

    @Test
    void filesThatAreThereAreReplacedOnlyForANewKey() throws BadInput {
        installed();
        output = Optional.of(new InitPlanner.Output("git", Set.of("pve-ssh.secret.yaml", "pve.gateway.yaml")));
        assertThat(plan(PREPARED).changesNothing()).isTrue();

        rotate = true;

        InitPlan plan = plan(PREPARED);
        assertThat(step(plan, Step.WriteFile.class).description()).isEqualTo("Replace git/pve-ssh.secret.yaml.");
        assertThat(plan.warnings()).singleElement().asString().contains("holds the private key");
    }

    @Test
    void udpPortsGoWithTheSetUpOrAloneAndOnlyIfTheHostHasOthers() throws BadInput {
        udpPorts = PortRanges.parse("19132, 20000-20100");
        assertThat(step(plan(FRESH), Step.SetUpHost.class).udpPorts()).isEqualTo(udpPorts);

        installed();
        assertThat(kinds(plan(PREPARED + "udp-ports 19132\n"))).containsExactly("AllowUdp", "AwaitReady");
        assertThat(plan(PREPARED + "udp-ports 19132,20000-20100\n").changesNothing())
                .isTrue();
        udpPorts = PortRanges.NONE;
        assertThat(plan(PREPARED + "udp-ports 19132\n").changesNothing()).isTrue();
    }

    private void installed() {
        gateways.add(gateway("pve", "hosts: [" + ENTRY + "]"));
        secrets.add(secret("pve-ssh", OLD, "172.16.16.1", 22));
    }

    private InitPlan plan(String host) throws BadInput {
        return InitPlanner.plan(
                Request.parse("root@pve", name, address, rotate).allowing(udpPorts),
                HostSurvey.parse(host),
                new ClusterSurvey("uid", "edgegateway", gateways, secrets, List.of(), List.of()),
                output,
                NEW);
    }

    private void assertStops(String host, String message) {
        assertThatThrownBy(() -> plan(host)).isInstanceOf(BadInput.class).hasMessageContaining(message);
    }

    private static List<String> kinds(InitPlan plan) {
        return plan.steps().stream()
                .map(step -> step.getClass().getSimpleName())
                .toList();
    }

    private static <T extends Step> T step(InitPlan plan, Class<T> kind) {
        List<T> steps =
                plan.steps().stream().filter(kind::isInstance).map(kind::cast).toList();
        assertThat(steps).hasSize(1);
        return steps.get(0);
    }

    private static JsonNode gateway(String name, String spec) {
        return Yaml.parse("{apiVersion: edgegateway.dev/v1alpha1, kind: EdgeGateway, metadata: {name: " + name + "}}")
                .set("spec", Yaml.parse(spec));
    }

    private static ObjectNode secret(String name, OperatorKey key, String host, int port) {
        return HostSecret.empty("edgegateway", name)
                .withKey(key)
                .withHostKey(new SshAddress(host, port), HOST_KEY)
                .object();
    }
}
