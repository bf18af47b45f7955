package dev.edgegateway.cli.init;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.edgegateway.cli.hostsetup.HostScripts;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Sha256;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InitPlannerTest extends PlannerFixture {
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

        assertThat(HostPlacement.addressOf(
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
        output = Optional.of(new GitFolder("git", Set.of("pve-ssh.secret.yaml"), Map.of()));

        assertThat(step(plan(PREPARED), Step.WriteFile.class).manifest())
                .isEqualTo(gateway(
                        "pve",
                        "{hosts: [" + ENTRY
                                + "], http: {port: 8080}, services: {namespaceSelector: {}}, ownerId: uid/pve}"));
    }

    @Test
    void theGatewaysFileFollowsAChangeUnlessItSaysMoreThanTheCluster(@TempDir Path folder)
            throws BadInput, IOException {
        installed();
        options = "--public-address home.example.com";
        Files.writeString(folder.resolve("pve-ssh.secret.yaml"), "encrypted");
        String same = gateways.get(0).toString();

        for (String edited : List.of(same + " # mine", same.replace("\"hosts", "\"suspend\": true, \"hosts"), "[")) {
            Files.writeString(folder.resolve("pve.gateway.yaml"), edited);
            output = Optional.of(GitFolder.read(folder.toString()));
            assertThat(kinds(plan(PREPARED))).doesNotContain("WriteFile");
            assertThat(plan(PREPARED).warnings())
                    .singleElement()
                    .asString()
                    .contains("edit it to have the publicAddresses");
        }
        Files.writeString(folder.resolve("pve.gateway.yaml"), same);
        output = Optional.of(GitFolder.read(folder.toString()));
        assertThat(step(plan(PREPARED), Step.WriteFile.class).manifest().toString())
                .contains("home.example.com");
    }

    @Test
    void filesThatAreThereAreReplacedOnlyForANewKey() throws BadInput {
        installed();
        output = Optional.of(new GitFolder("git", Set.of("pve-ssh.secret.yaml", "pve.gateway.yaml"), Map.of()));
        assertThat(plan(PREPARED).changesNothing()).isTrue();

        options = "--rotate-key";

        InitPlan plan = plan(PREPARED);
        assertThat(step(plan, Step.WriteFile.class).description()).isEqualTo("Replace git/pve-ssh.secret.yaml.");
        assertThat(plan.warnings()).singleElement().asString().contains("holds the private key");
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
}
