package dev.edgegateway.view;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AnnotationMistakesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            edgegateway.dev/exposed   | false | Did you mean edgegateway.dev/expose?
            edgegateway.dev/Expose    | false | Did you mean edgegateway.dev/expose?
            edgegateway.dev/epxose    | false | Did you mean edgegateway.dev/expose?
            edgegateway.io/expose     | false | Did you mean edgegateway.dev/expose?
            edge-gateway.dev/expose   | false | Did you mean edgegateway.dev/expose?
            edgegateway/expose        | false | Did you mean edgegateway.dev/expose?
            edgegateway.dev.expose    | false | Did you mean edgegateway.dev/expose?
            edgegateway.dev/plainhttp | true  | Did you mean edgegateway.dev/plain-http?
            edgegateway.dev/expose    | True  | which counts as "false"
            """)
    void aSlipGetsTheLikelySpelling(String key, String value, String advice) {
        assertThat(AnnotationMistakes.of(annotated(key, value)))
                .singleElement()
                .asString()
                .contains(advice);
    }

    @ParameterizedTest
    @ValueSource(strings = {"edgegateway.dev/expose", "edgegateway.dev/reconcile-at", "tailscale.com/expose", "expose"})
    void ourOwnKeysAndOtherToolsKeysAreNoSlips(String key) {
        assertThat(AnnotationMistakes.of(annotated(key, "true"))).isEmpty();
    }

    @Test
    void aLabelInPlaceOfTheAnnotationIsASlip() {
        ObjectMeta metadata = new ObjectMeta();
        metadata.setLabels(Map.of("edgegateway.dev/expose", "false"));

        assertThat(AnnotationMistakes.of(metadata)).singleElement().asString().contains("Did you mean the annotation");
    }

    private static ObjectMeta annotated(String key, String value) {
        ObjectMeta metadata = new ObjectMeta();
        metadata.setAnnotations(Map.of(key, value));
        return metadata;
    }
}
