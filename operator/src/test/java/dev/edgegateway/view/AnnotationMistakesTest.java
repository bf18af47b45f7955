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
            edgegateway.dev/adress    | ::1   | Did you mean edgegateway.dev/address?
            edgegateway.dev/forward   | Proxy | Did you mean edgegateway.dev/forwarding?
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

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            annotation | edgegateway.dev/exposed        | lan            | the LAN
            annotation | edgegateway.io/expose          | false          | nobody
            annotation | edgegateway.dev/allowed-source | 203.0.113.0/24 | 203.0.113.0/24
            annotation | edgegateway.dev/allowed-source | 0.0.0.0/0,::/0 |
            annotation | edgegateway.dev/exposed        | true           |
            label      | edgegateway.dev/expose         | lan            | the LAN
            label      | edgegateway.dev/expose         | public         |
            """)
    void aSlipCanLimitAnObjectButNeverPublishIt(String place, String key, String value, String audience) {
        ObjectMeta metadata = new ObjectMeta();
        (place.equals("label") ? metadata.getLabels() : metadata.getAnnotations()).put(key, value);

        AudienceRule rule = Exposure.of(metadata, "/").own();

        assertThat(rule == null ? null : rule.audience().toString()).isEqualTo(audience);
    }

    private static ObjectMeta annotated(String key, String value) {
        ObjectMeta metadata = new ObjectMeta();
        metadata.setAnnotations(Map.of(key, value));
        return metadata;
    }
}
