package dev.edgegateway.view;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Folders;
import dev.edgegateway.manifest.Manifests;
import dev.edgegateway.model.BadInput;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class KindsTest {

    static List<Kind<?>> kinds() {
        return Kinds.PLANNED;
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void theChartLetsTheOperatorWatchEachKind(Kind<?> kind) {
        assertThat(Folders.read(Folders.REPOSITORY.resolve("helm/edgegateway/templates/rbac.yaml")))
                .containsPattern("apiGroups: \\[.*%s.*]\\s+resources: \\[.*\\b%s\\b.*]\\s+verbs: \\[list, watch]"
                        .formatted(kind.group().isEmpty() ? "\"\"" : kind.group(), kind.plural()));
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void anObjectInAFileReachesTheSnapshotUnderItsOwnKind(Kind<?> kind) throws BadInput {
        Manifests files = new Manifests(warning -> {});
        files.read(
                "one.yaml",
                "{apiVersion: %s, kind: %s, metadata: {name: default}%s}"
                        .formatted(
                                kind.apiVersion(),
                                kind.name(),
                                kind.equals(Kinds.ALLOWED_DOMAIN) ? ", spec: {domains: [a.test]}" : ""));

        Snapshot snapshot =
                files.inventory().snapshot(kind.equals(Kinds.CONFIG_MAP) ? Map.of("default", Map.of()) : Map.of());

        assertThat(snapshot.all(kind)).hasSize(1);
        assertThat(snapshot.couldNotRead(kind)).isFalse();
        assertThat(snapshot.claimants().all(kind)).hasSize(kind.is(Kind.Trait.CLAIMS_NAMES) ? 1 : 0);
        assertThat(snapshot.without(snapshot)).isEqualTo(Snapshot.EMPTY);
    }

    @Test
    void noTwoKindsShareALabelInMetrics() {
        assertThat(Kinds.PLANNED)
                .map(Kind::label)
                .doesNotHaveDuplicates()
                .contains("IngressRoute", "IngressRoute.traefik.containo.us");
    }
}
