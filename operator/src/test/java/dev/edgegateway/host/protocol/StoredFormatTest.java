package dev.edgegateway.host.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Port;
import java.util.List;
import org.junit.jupiter.api.Test;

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
    void aManifestCannotSmuggleALineIntoTheNextConfig() {
        assertThat(StoredFormat.manifest(MANIFEST.replace("node-1", "a\\n bind :22")))
                .isEmpty();
    }
}
