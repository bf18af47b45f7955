package dev.edgegateway.manifest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.BadInput;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnnotationWarningsTest {
    @ParameterizedTest
    @CsvSource({"expose,0", "allowed-sources,0", "address,0", "forwarding,0", "proxy-protocol-ports,0", "colour,1"})
    void onlyAnAnnotationThatTheOperatorDoesNotReadGetsAWarning(String key, int count) throws BadInput {
        List<String> warnings = new ArrayList<>();

        new Manifests(warnings::add)
                .read(
                        "a.yaml",
                        "{apiVersion: v1, kind: Service, metadata: {name: a, annotations: {edgegateway.dev/%s: lan}}}"
                                .formatted(key));

        assertThat(warnings).hasSize(count);
    }
}
