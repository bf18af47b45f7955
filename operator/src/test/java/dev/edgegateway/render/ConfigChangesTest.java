package dev.edgegateway.render;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.HostFacts;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigChangesTest {
    private static final String A = "{name: a, address: 10.0.0.1}";
    private static final String B = "{name: b, address: 'fd00::2'}";

    private static ConfigFile config(String fields) throws BadInput {
        String spec = "{" + fields.replace("$A", A).replace("$B", B) + "}";
        return ConfigRendererTest.renderSpec(spec, "", HostFacts.STOCK_DEBIAN)
                .toOptional()
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            workers: {servers: [$A]} | workers: {servers: [$A, $B]} | worker b added
            workers: {servers: [$A, $B]} | workers: {servers: [$B]} | worker a removed
            workers: {servers: [$A]} | workers: {servers: [{name: a, address: 10.0.0.9}]} | worker a moved to 10.0.0.9
            kubeApi: {servers: [$A]} | kubeApi: {servers: [$A, $B]} | control plane b added
            workers: {servers: [$A]}, tcp: [{name: git, port: 22, pool: Workers}] | workers: {servers: [$A, $B]}, tcp: [{name: git, port: 22, pool: Workers}] | worker b added
            `` | tcp: [{name: git, port: 2222, servers: [$A]}] | TCP port git added, port 2222 opened
            tcp: [{name: git, port: 22, servers: [$A]}] | tcp: [{name: git, port: 22, servers: [$A, $B]}] | server b of TCP port git added
            routes: [{name: nas, domains: [nas.test], servers: [$A]}] | `` | route nas removed
            `` | http: {port: 81} | port 80 closed, port 81 opened
            `` | timeouts: {client: 44s} | timeout client changed in defaults
            allowedSources: [10.0.0.1] | allowedSources: [10.0.0.2] | acl allowed changed in frontend http and frontend https
            workers: {servers: [$A]} | workers: {servers: [$A]}, http: {targetPort: 8080} | server changed in backend workers_http and backend workers_http:open
            `` | extraConfig: "userlist ours" | userlist ours added
            extraConfig: "userlist ours\\n user a password one" | extraConfig: "userlist ours\\n user a password two" | user changed in userlist ours
            `` | extraConfig: "userlist \\e[2J" | `"userlist \\u001b[2J" added`
            `` | extraConfig: "# a note" | comments or the order of lines changed
            """)
    void aChangeIsToldInWordsAndWithoutValues(String before, String after, String words) throws BadInput {
        assertThat(ConfigChanges.between(config(before), config(after))).isEqualTo(words);
    }
}
