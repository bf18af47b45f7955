package dev.edgegateway.host.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.observed.ReleaseIndex;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Port;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a release stored must open in every later one. These texts are format 1 as it was written: never change them. */
class StoredFormatTest {
    private static final String STATE = """
            {
              "format" : 1,
              "owner" : "5b2f/proxmox",
              "formerOwners" : [ "5b2f/old" ],
              "hold" : null,
              "runDir" : "/run/haproxy",
              "haproxy" : "/usr/sbin/haproxy"
            }
            """;
    private static final String MANIFEST = """
            {
              "binds" : [ "[::]:443" ],
              "format" : 1,
              "hashes" : {
                "domains.map" : "bb",
                "haproxy.cfg" : "aa"
              },
              "lists" : [ "domains.map" ],
              "pools" : [ {
                "name" : "workers",
                "ports" : [ 30443 ],
                "servers" : [ {
                  "ip" : "10.0.0.1",
                  "name" : "node-1"
                } ]
              } ],
              "revision" : "0123456789ab-ba9876543210",
              "routes" : [ "nas" ]
            }
            """;

    @Test
    void stateOfFormatOneOpensWhole() {
        assertThat(StoredFormat.write(StoredFormat.state(STATE).orElseThrow())).isEqualTo(STATE);
    }

    @Test
    void aManifestOfFormatOneOpensWhole() {
        assertThat(StoredFormat.write(
                        StoredFormat.manifest(MANIFEST).orElseThrow(),
                        List.of(new Bind(IpAddress.ANY_V6, new Port(443)))))
                .isEqualTo(MANIFEST);
    }

    @Test
    void theServicesAndDenialsOfTheSecondReleaseOpenWhole() {
        String text = MANIFEST.replace("\"format\"", """
                "deniedSources" : [ "192.0.2.0/24" ], "denyOnAllPorts" : true,
                "services" : [ { "allowedSources" : [ "10.0.0.0/8" ], "healthPort" : 31000, "name" : "game", "namespace" : "fun",
                  "ports" : [ { "nodePort" : 30001, "port" : 27015, "protocol" : "UDP" } ], "proxyProtocol" : "NONE", "sticky" : true } ],
                "format\"""");

        ReleaseIndex index = StoredFormat.manifest(text).orElseThrow();

        assertThat(index.denials()).isEqualTo(new Denials(List.of(Cidr.parse("192.0.2.0/24")), true));
        String written = StoredFormat.write(index, List.of());
        assertThat(written)
                .contains("10.0.0.0/8", "31000", "game", "fun", "30001", "27015", "UDP", "\"sticky\" : true");
        assertThat(StoredFormat.manifest(written)).contains(index);
    }

    @Test
    void aPushAndAHoldOpenWholeAndResumeEndsThem() {
        String text =
                STATE.replace("null", "\"a-b\", \"pushedAt\" : \"2026-01-02T03:04:05Z\", \"pushedOver\" : \"v7\"");

        StoredState state = StoredFormat.state(text).orElseThrow();

        assertThat(state.hold()).isEqualTo("a-b");
        assertThat(state.push().at()).hasToString("2026-01-02T03:04:05Z");
        assertThat(StoredFormat.state(StoredFormat.write(state))).contains(state);
        assertThat(StoredFormat.state(text.replaceAll("\"a-b\"|\"2026.*?\"", "null")))
                .isEqualTo(StoredFormat.state(STATE));
    }

    @Test
    void ofANewerFormatOnlyTheNumberIsRead() {
        assertThat(StoredFormat.state("{\"format\": 2, \"owner\": {\"id\": 1}}").map(StoredState::format))
                .contains(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "null",
                "{",
                "{}",
                "[]",
                "7",
                "{\"owner\": [], \"revision\": []}",
                "{\"owner\": \"a\", \"formerOwners\": [null], \"revision\": \"a-b\", \"pools\": [null]}",
                "{\"revision\": \"a-b\", \"pools\": [{\"servers\": [{}]}]}",
                "{\"revision\": \"a-b\", \"services\": [{}]}"
            })
    void aDamagedFileCountsAsMissing(String text) {
        assertThat(StoredFormat.state(text)).isEmpty();
        assertThat(StoredFormat.manifest(text)).isEmpty();
    }

    @Test
    void aManifestCannotSmuggleALineIntoTheNextConfig() {
        assertThat(StoredFormat.manifest(MANIFEST.replace("node-1", "a\\n bind :22")))
                .isEmpty();
    }
}
