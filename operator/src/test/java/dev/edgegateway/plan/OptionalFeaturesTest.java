package dev.edgegateway.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.HostFacts;
import dev.edgegateway.render.ConfigRenderer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whoever does not use a feature should not have to read it in their config, nor pay for it on each connection. */
class OptionalFeaturesTest {
    private static final String WORKER = "workers: {servers: [{name: a, address: 192.0.2.1}]}\n";

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            allowedSources: [192.0.2.0/24]                 ; acl allowed|unless allowed
            kubeApi: {allowedSources: [192.0.2.0/24]}      ; acl allowed|unless allowed
            connectionsPerSecond: 5                        ; clients type|local/clients
            http: {proxyProtocol: V1}                      ; send-proxy
            https: {proxyProtocol: V2}                     ; send-proxy
            unknownNames: Forward                          ; str\\(https\\)|ssl_sni -m found
            trustedProxies: [192.0.2.0/24]                 ; trusted|secure|txn.hop|set-src
            maxConnections: 200                            ; maxconn|all_but_api
            stats: {enabled: true}                         ; stats (enable|uri)|prometheus
            tcp: [{name: db, port: 5432, pool: Workers}]   ; tcp_
            routes: [{name: nas, servers: [{name: a, address: 192.0.2.2}]}] ; route_|route:nas
            """)
    void theSmallestConfigHasNoLineOfAFeatureThatIsOff(String feature, String itsWords) {
        assertThat(config(feature)).containsPattern(itsWords);
        assertThat(config("")).doesNotContainPattern(itsWords);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            denyOnAllPorts: false     ; reject if . src,map_ip|never_denied
            http: {redirect: false}   ; redirect|acl plain
            http: {enabled: false}    ; mode http|http-request
            https: {enabled: false}   ; ssl_sni|redirect|acl plain
            kubeApi: {enabled: false} ; kube_api
            """)
    void aDefaultThatIsTurnedOffLeavesNoLineEither(String feature, String itsWords) {
        assertThat(config("")).containsPattern(itsWords);
        assertThat(config(feature)).doesNotContainPattern(itsWords);
    }

    @Test
    void tenantsGatewayApiAndDeniedSourcesLeaveTheConfigAsItIs() {
        assertThat(config("""
                tenants: [{namespaceSelector: {}, domains: [a.test]}]
                deniedSources: [192.0.2.0/24]
                gatewayApi: {gateways: [{namespace: infra, name: public}]}
                """)).isEqualTo(config(""));
    }

    private static String config(String fields) {
        return SmallZone.plan(WORKER + fields, Map.of(), List.of())
                .plan()
                .config()
                .then(config -> ConfigRenderer.render(config, HostFacts.STOCK_DEBIAN))
                .toOptional()
                .orElseThrow()
                .text();
    }
}
