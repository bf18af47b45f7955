package dev.edgegateway.cli.init;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.BadInput;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HostObstaclesTest extends PlannerFixture {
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
}
