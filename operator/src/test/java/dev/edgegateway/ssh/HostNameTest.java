package dev.edgegateway.ssh;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Port 22 and real names, which KnownHostsIT cannot log in to. */
class HostNameTest {
    @ParameterizedTest
    @CsvSource(delimiter = ' ', textBlock = """
            pve.lan 22 pve.lan true
            PVE.lan. 22 pve.LAN true
            pve.lan 22 [pve.lan]:22 true
            pve.lan. 22 *.lan true
            pve.lan 22 p?e.*,!db.lan true
            2001:DB8:0::01 22 2001:db8::1 true
            2001:db8::1 22 [2001:0db8:0:0:0:0:0:1] true
            2001:db8::1 2222 [2001:db8:0::1]:2222 true
            pve.lan 22 pve false
            pve.lan 22 [pve.lan]:2222 false
            pve.lan 22 *.lan,!PVE.lan. false
            pve.lan 22 !db.lan false
            pve.lan 22 *.lan. false
            pvexlan 22 pve.la? false
            192.0.2.1 22 192.0.2.10 false
            2001:db8::1 22 2001:db8::1:22 false
            pve.lan 22 |1|not-base64|x false
            pve.lan 22 |1|| false
            """)
    void aHostIsKnownInEverySpellingAndNoOtherIs(String address, int port, String field, boolean covered) {
        assertThat(new HostName(address, port).isIn(field)).isEqualTo(covered);
    }
}
