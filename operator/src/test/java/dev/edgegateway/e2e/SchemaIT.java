package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.lab.Cluster;
import io.fabric8.kubernetes.client.KubernetesClient;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the API server refuses by itself. Nothing here is stored, so no operator sees it. */
class SchemaIT {
    private static final String HOST = "{name: a, address: 127.0.0.1, secretName: s}";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            hosts: []                                                        | at least 1 items
            hosts: [HOST, {name: a, address: 127.0.0.2, secretName: s}]      | Duplicate value
            hosts: [HOST, {name: b, address: 127.0.0.1, port: 22, secretName: s}] | two hosts have one address
            hosts: [{name: a, address: 'root@pve', secretName: s}]           | no user, port or brackets
            hosts: [{name: a, address: 'pve:22', secretName: s}]             | no user, port or brackets
            hosts: [{name: a, address: pve}]                                 | secretName: Required
            hosts: [{name: a, address: pve, secretName: s, paths: {haproxy: 'a; b'}}] | absolute path
            hosts: [{name: a, address: pve, secretName: s, paths: {configDir: /opt}}] | a runDir of its own
            hosts: [HOST], http: {port: 65536}                               | less than or equal to 65535
            hosts: [HOST], https: {targetPort: 0}                            | greater than or equal to 1
            hosts: [HOST], http: {port: 443}                                 | two listeners use one port
            hosts: [HOST], stats: {enabled: true, port: 6443}                | two listeners use one port
            hosts: [HOST], tcp: [{name: a, port: 80, pool: Workers}]         | two listeners use one port
            hosts: [HOST], tcp: [{name: a, port: 1, pool: Workers}, {name: b, port: 1, pool: Workers}] | two listeners use one port
            hosts: [HOST], tcp: [{name: a, port: 1}]                         | either pool or servers
            hosts: [HOST], http: {proxyProtocol: v2}                         | Unsupported value
            hosts: [HOST], timeouts: {drain: '60'}                           | must be a duration
            hosts: [HOST], allowedSources: [example.com]                     | CIDR
            hosts: [HOST], workers: {servers: [{name: 'a b', address: 10.0.0.1}]} | letters, digits
            hosts: [HOST], workers: {nodeSelector: {matchExpressions: [{key: a, operator: In}]}} | need values
            hosts: [HOST], ingress: {publishAddress: true}                   | needs classNames
            """)
    void aBadGatewayIsRefusedWithItsCause(String spec, String cause) {
        assertThatThrownBy(() -> dryRun("EdgeGateway", "a", spec)).hasMessageContaining(cause);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "https://example.com",
                "example.com/path",
                "example.com:443",
                "a.test b.test",
                "a.test,b.test",
                "a.test # shop",
                "a.test\\nb.test",
                ""
            })
    void whatIsPlainlyNotADomainIsRefused(String domain) {
        assertThatThrownBy(() -> dryRun("AllowedDomain", "a", "domains: [\"" + domain + "\"]"))
                .hasMessageContaining("one bare name");
    }

    @Test
    void aGatewayNameHasAtMost63Characters() {
        assertThatThrownBy(() -> dryRun("EdgeGateway", "a".repeat(64), "hosts: [HOST]"))
                .hasMessageContaining("at most 63");
    }

    @Test
    void defaultsAreFilledInExceptInsideLists() {
        JsonNode gateway = dryRun(
                "EdgeGateway", "a", "hosts: [HOST], http: {enabled: false}, tcp: [{name: a, port: 80, pool: Workers}]");
        assertThat(gateway.at("/spec/https/targetPort").asInt()).isEqualTo(30443);
        assertThat(gateway.at("/spec/kubeApi/bindAddresses/0").asText()).isEqualTo("127.0.0.1");
        assertThat(gateway.at("/spec/hosts/0").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrder("name", "address", "secretName");
        assertThat(gateway.at("/status/observedGeneration").asInt()).isEqualTo(-1);
    }

    private static JsonNode dryRun(String kind, String name, String spec) {
        KubernetesClient client = Cluster.shared().client();
        String yaml = "apiVersion: edgegateway.dev/v1alpha1\nkind: %s\nmetadata: {name: %s}\nspec: {%s}"
                .formatted(kind, name, spec.replace("HOST", HOST));
        var object = client.getKubernetesSerialization()
                .unmarshal(yaml, io.fabric8.kubernetes.api.model.GenericKubernetesResource.class);
        object.getMetadata().setNamespace(kind.equals("AllowedDomain") ? "default" : null);
        return new ObjectMapper().valueToTree(client.resource(object).dryRun().create());
    }
}
