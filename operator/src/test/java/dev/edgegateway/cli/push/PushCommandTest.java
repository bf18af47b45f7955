package dev.edgegateway.cli.push;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.cli.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The mistakes in files that push finds before it reaches for any host. */
class PushCommandTest {
    private static final String GATEWAY = """
        apiVersion: edgegateway.dev/v1alpha1
        kind: EdgeGateway
        metadata: {name: pve}
        spec:
          ownerId: home
          hosts: [{name: pve, address: 127.0.0.1, port: 1, secretName: ssh}]
        """;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        metadata: {name: other}                                  | the files have no Secret ssh
        metadata: {name: ssh}, data: {ssh-privatekey: hidden!}   | is not base64
        metadata: {name: ssh}, data: {a: "ENC[hidden]"}, sops: {} | is encrypted
        metadata: {name: ssh}, stringData: {ssh-privatekey: hidden} | SecretInvalid
        metadata: {name: ssh}, data: [hidden]                    | SecretInvalid
        """)
    void aBadSecretIsNamedAndNeverQuoted(String fields, String cause) {
        assertThat(Run.withInput(GATEWAY + "---\n{apiVersion: v1, kind: Secret, " + fields + "}", "push", "-f", "-")
                        .refusal())
                .contains(cause)
                .doesNotContain("hidden");
    }

    @Test
    void secretsOfOneNameInTwoNamespacesTakeAChoice() {
        String secret = "---\n{apiVersion: v1, kind: Secret, metadata: {name: ssh, namespace: %s}}\n";
        String files = GATEWAY + secret.formatted("a") + secret.formatted("b");
        assertThat(Run.withInput(files, "push", "-f", "-").refusal()).contains("--namespace");
        assertThat(Run.withInput(files, "push", "-f", "-", "-n", "c").refusal())
                .contains("no Secret ssh in namespace c");
    }
}
