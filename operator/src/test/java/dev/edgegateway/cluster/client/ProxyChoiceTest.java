package dev.edgegateway.cluster.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgegateway.model.BadInput;
import java.net.URI;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProxyChoiceTest {
    private static final URI SERVER = URI.create("https://api.example.com:6443");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            api.example.com | ''                          | true
            api.example.com | *                           | false
            api.example.com | a_b, EXAMPLE.com            | false
            api.example.com | *.example.com               | false
            api.example.com | api.example.com:6443        | false
            api.example.com | api.example.com:443         | true
            api.example.com | ample.com,.api.example.com  | true
            localhost       | ''                          | false
            127.0.0.2       | ''                          | false
            [::1]           | ''                          | false
            10.1.2.3        | example.com,10.0.0.0/8      | false
            10.1.2.3        | 10.2.0.0/16,2.3,fd00::/64   | true
            [fd00::1]       | fd00::/8                    | false
            [fd00::1]       | fd00::1                     | false
            """)
    void theEnvironmentsProxyCountsUnlessTheServerIsLocalOrExempt(String host, String noProxy, boolean proxied)
            throws BadInput {
        Map<String, String> environment = Map.of("https_proxy", "proxy.test:3128", "NO_PROXY", noProxy);

        assertThat(ProxyChoice.of(URI.create("https://" + host + ":6443"), null, environment)
                        .map(URI::toString)
                        .orElse(""))
                .isEqualTo(proxied ? "http://proxy.test:3128" : "");
    }

    @Test
    void theKubeconfigsProxyCountsWhateverTheEnvironmentSays() throws BadInput {
        assertThat(ProxyChoice.of(SERVER, "socks5://proxy.test", Map.of("NO_PROXY", "*", "HTTPS_PROXY", "other.test")))
                .contains(URI.create("socks5://proxy.test"));
    }

    @Test
    void theVariablesThatKubectlIgnoresForTlsAreIgnored() throws BadInput {
        assertThat(ProxyChoice.of(SERVER, "", Map.of("ALL_PROXY", "a.test", "HTTP_PROXY", "b.test")))
                .isEmpty();
    }

    @Test
    void aProxyOfAnotherKindIsRefusedWithoutItsPassword() {
        assertThatThrownBy(() -> ProxyChoice.of(SERVER, "ftp://me:secret@proxy.test", Map.of()))
                .hasMessageContaining("not an http, https or socks5 URL")
                .hasMessageNotContaining("secret");
    }
}
