package dev.edgegateway.cli.init;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Yaml;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.PortRanges;
import java.util.List;
import org.junit.jupiter.api.Test;

class KernelPortsTest extends PlannerFixture {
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
}
