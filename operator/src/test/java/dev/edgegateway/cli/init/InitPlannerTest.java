package dev.edgegateway.cli.init;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.edgegateway.cli.hostsetup.HostScripts;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.model.Sha256;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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
    private final List<JsonNode> services = new ArrayList<>();
    private Optional<GitFolder> output = Optional.empty();
    private String options = "";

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
        options = given == null ? "" : "--address " + given;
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
        options = "--rotate-key";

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
        options = "--rotate-key";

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

        options = "--name pve";

        assertThat(step(plan(second), Step.PatchGateway.class).patch().at("/1/value"))
                .containsExactly(
                        Yaml.parse(ENTRY),
                        Yaml.parse("{name: pve-2, address: 172.16.16.2, user: edgegateway, secretName: pve-2-ssh}"));
    }

    @Test
    void aHostIsNotGivenToASecondGateway() {
        installed();
        options = "--name other";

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
        options = "--rotate-key";

        Step.SetUpHost setUp =
                step(plan(FRESH.replace("config none", "config roots") + "owner uid/pve\n"), Step.SetUpHost.class);

        assertThat(setUp.description()).contains("restarts once");
        assertThat(setUp.publicKey()).isEqualTo(NEW.publicKey());
    }

    @Test
    void aKeyThatCannotBeReadIsReplacedOnlyWhenAskedTo() throws BadInput {
        secrets.add(secret("pve-ssh", new OperatorKey("-----BEGIN RSA PRIVATE KEY-----", ""), "172.16.16.1", 22));
        assertStops(FRESH, "add --rotate-key");

        options = "--rotate-key";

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
            apt         | apt;taken tcp 203.0.113.1 22,80-90  | DNAT rule of the host takes port 80 of 203.0.113.1
            apt         | apt;taken tcp 2001:db8::1 443       | takes port 443 of 2001:db8::1
            apt         | apt;proxmox-acme acme: account=default,domains=pve.example.com  | renews its own certificate
            apt         | apt;proxmox-acme acmedomain0: pve.example.com,plugin=standalone | renews its own certificate
            apt         | apt;listener :: 6443 k3s server     | another kubeApi.port
            apt         | apt;listener ::ffff:0.0.0.0 443 java | port 443
            """)
    void itStopsAtWhatIsInTheWay(String line, String instead, String message) {
        assertStops(FRESH.replace(line, instead.replace(';', '\n')), message);
    }

    @Test
    void aPortIsInTheWayOnlyWhereTheGatewayWouldListen() throws BadInput {
        gateways.add(gateway("pve", "{http: {port: 8080}, https: {enabled: false}, hosts: [" + ENTRY + "]}"));
        String host = FRESH + "proxmox\nlistener 0.0.0.0 80 a\nlistener :: 443 b\nlistener 10.0.0.1 6443 c\n"
                + "taken tcp 10.0.0.1 80,443,6443\ntaken udp 10.0.0.1 8080\nproxmox-acme acmedomain0: pve.example.com\n";

        assertThat(plan(host).warnings()).isEmpty();
        assertStops(host + "listener ::1 8080 d\n", "port 8080");
    }

    @ParameterizedTest
    @ValueSource(strings = {"acmedomain0: pve.example.com,plugin=standalonedns", "acme: account=default"})
    void aProxmoxNodeThatRenewsNothingOnPort80IsOnlyWarned(String line) throws BadInput {
        assertThat(plan(FRESH + "proxmox\nproxmox-acme " + line).warnings())
                .singleElement()
                .asString()
                .contains("cannot order");
    }

    @Test
    void aConflictOnAHostThatServesAlreadyDoesNotKeepItFromANewKey() throws BadInput {
        installed();
        options = "--rotate-key";

        assertThat(plan(PREPARED + "taken tcp 10.0.0.1 80\n").warnings())
                .singleElement()
                .asString()
                .contains("DNAT");
    }

    @Test
    void theFileForGitHasTheOwnerAndNoStoredDefault() throws BadInput {
        gateways.add(gateway("pve", """
                hosts: [%s]
                http: {enabled: true, port: 8080, redirect: true}
                https: {enabled: true, port: 443, proxyProtocol: None}
                services: {classless: false, namespaceSelector: {}}
                resyncSeconds: 30
                """.formatted(ENTRY)));
        secrets.add(secret("pve-ssh", OLD, "172.16.16.1", 22));
        output = Optional.of(new GitFolder("git", Set.of("pve-ssh.secret.yaml")));

        assertThat(step(plan(PREPARED), Step.WriteFile.class).manifest())
                .isEqualTo(gateway(
                        "pve",
                        "{hosts: [" + ENTRY
                                + "], http: {port: 8080}, services: {namespaceSelector: {}}, ownerId: uid/pve}"));
    }

    @Test
    void filesThatAreThereAreReplacedOnlyForANewKey() throws BadInput {
        installed();
        output = Optional.of(new GitFolder("git", Set.of("pve-ssh.secret.yaml", "pve.gateway.yaml")));
        assertThat(plan(PREPARED).changesNothing()).isTrue();

        options = "--rotate-key";

        InitPlan plan = plan(PREPARED);
        assertThat(step(plan, Step.WriteFile.class).description()).isEqualTo("Replace git/pve-ssh.secret.yaml.");
        assertThat(plan.warnings()).singleElement().asString().contains("holds the private key");
    }

    @Test
    void udpPortsGoWithTheSetUpOrAloneAndOnlyIfTheHostHasOthers() throws BadInput {
        options = "--udp-ports 20000-20100,19132";
        assertThat(step(plan(FRESH), Step.SetUpHost.class).ports())
                .isEqualTo(new KernelPorts(PortRanges.parse("19132,20000-20100"), PortRanges.NONE));

        installed();
        assertThat(kinds(plan(PREPARED + "udp-ports 19132\n"))).containsExactly("SetUpHost", "AwaitReady");
        assertThat(plan(PREPARED + "udp-ports 19132,20000-20100\n").changesNothing())
                .isTrue();
        options = "";
        assertThat(plan(PREPARED + "udp-ports 19132\n").changesNothing()).isTrue();
    }

    @Test
    void aPortInUseIsLostOnlyIfThatVeryLossIsConfirmed() throws BadInput {
        installed();
        services.add(Yaml.parse("{kind: Service, metadata: {namespace: games, name: bedrock},"
                + " spec: {type: LoadBalancer, ports: [{port: 19132, protocol: UDP}]}}"));
        String host =
                PREPARED + "udp-ports 53,19132-19140\nforwarded udp 53\nforwarded udp 19132\nforwarded udp 19135\n";

        for (String confirmation : List.of("", " --close-ports 19132", " --close-ports 1-65535")) {
            options = "--udp-ports 53" + confirmation;
            assertStops(host, "UDP 19132 of the Service games/bedrock; UDP 19135.");
        }
        options = "--udp-ports 53 --close-ports 19135,19132";
        assertThat(step(plan(host), Step.SetUpHost.class).ports().udp()).hasToString("53");
        options = "--udp-ports 53 --service-ports 19132,19135";
        assertThat(step(plan(host), Step.SetUpHost.class).ports().udp()).hasToString("53,19132,19135");
    }

    @Test
    void servicePortsAreAddedToTheGatewayAndToBothListsOfTheHelper() throws BadInput {
        gateways.add(gateway("pve", "{hosts: [" + ENTRY + "], services: {ports: ['19132'], classless: true}}"));
        secrets.add(secret("pve-ssh", OLD, "172.16.16.1", 22));
        options = "--service-ports 25,19132-19133";

        InitPlan plan = plan(PREPARED + "udp-ports 53,19132\n");

        assertThat(step(plan, Step.SetUpHost.class).ports())
                .isEqualTo(new KernelPorts(PortRanges.parse("25,53,19132-19133"), PortRanges.parse("25,19132-19133")));
        assertThat(step(plan, Step.PatchGateway.class).patch().get(1))
                .isEqualTo(Yaml.parse(
                        "{op: add, path: /spec/services, value: {ports: ['19132', '25', '19133'], classless: true}}"));
        options = "--service-ports 19132";
        assertThat(plan(PREPARED + "udp-ports 53,19132\ntcp-ports 19132\n").changesNothing())
                .isTrue();
    }

    @Test
    void outdatedProgramsAreRenewedWithoutLockingTheOperatorOut() throws BadInput {
        installed();
        String current = "program " + Sha256.of(HostScripts.programs().get(0)) + "\n";
        assertThat(plan(PREPARED + current).changesNothing()).isTrue();
        options = "--rotate-key";

        InitPlan plan = plan(PREPARED + current + "program 0123\n");

        assertThat(kinds(plan)).containsExactly("SetUpHost", "AddKey", "PutSecret", "AwaitReady", "KeepOnlyKey");
        assertThat(step(plan, Step.SetUpHost.class).publicKey()).isEqualTo(OLD.publicKey());
    }

    @Test
    void behindARouterItAsksForThePublicAddress() throws BadInput {
        String home = FRESH + "address 192.168.1.2\naddress 100.64.0.1\naddress 2a01:4f8::1\n";
        assertThat(plan(home).findings()).anyMatch(line -> line.contains("behind a router"));
        assertThat(plan(home + "address 88.99.0.1\n").findings()).noneMatch(line -> line.contains("behind a router"));

        options = "--public-address home.example.com";

        assertThat(plan(home).findings()).noneMatch(line -> line.contains("behind a router"));
        assertThat(step(plan(home), Step.CreateGateway.class).gateway().at("/spec/hosts/0/publicAddresses"))
                .containsExactly(TextNode.valueOf("home.example.com"));
    }

    @Test
    void nothingThatAThiefCanLeaveKeepsTheHostFromBeingSetUpAnew() throws BadInput {
        installed();
        String host = PREPARED.replace("uid/pve", "thief") + "operator-listener 0.0.0.0 80 perl\nudp-ports 53\n";
        assertStops(host, "taken by perl");
        options = "--after-theft";

        InitPlan plan = plan(host);

        assertThat(kinds(plan)).containsExactly("PutSecret", "Evict", "SetUpHost", "AwaitReady");
        assertThat(step(plan, Step.SetUpHost.class).publicKey()).isEqualTo(NEW.publicKey());
        assertThat(step(plan, Step.SetUpHost.class).ports().udp()).hasToString("53");
        assertStops(host.replace("config ours", "config roots"), "Reinstall the host");
    }

    private void installed() {
        gateways.add(gateway("pve", "hosts: [" + ENTRY + "]"));
        secrets.add(secret("pve-ssh", OLD, "172.16.16.1", 22));
    }

    private InitPlan plan(String host) throws BadInput {
        return InitPlanner.plan(
                InitInputsTest.request(("root@pve " + options).split(" ")),
                HostSurvey.parse(host),
                new ClusterSurvey("uid", "edgegateway", gateways, secrets, List.of(), services),
                new FakeCluster(""),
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
