package dev.edgegateway.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NamesTest {
    @Test
    void anySeriesOfUpdatesAgreesWithASortedMap() {
        Random random = new Random(7);
        Map<DomainPattern, Admission> expected = new TreeMap<>();
        Names names = Names.NONE;
        for (int round = 0; round < 500; round++) {
            Map<DomainPattern, Admission> before = new TreeMap<>(expected);
            for (int edits = random.nextInt(round % 10 == 0 ? 200 : 4); edits > 0; edits--) {
                Admission admission = random.nextBoolean() ? Admission.HTTPS : Admission.PLAIN;
                expected.compute(pattern(random.nextInt(300)), (key, old) -> random.nextInt(3) == 0 ? null : admission);
            }
            Map<DomainPattern, Admission> edits = new HashMap<>();
            differences(before, expected).forEach(change -> edits.put(change.pattern(), change.after()));
            Names next = names.withAll(edits);

            assertThat(next.stream().toList()).isEqualTo(List.copyOf(expected.entrySet()));
            assertThat(next.size()).isEqualTo(expected.size());
            assertThat(next).isEqualTo(Names.of(expected));
            assertThat(next.equals(names)).isEqualTo(expected.equals(before));
            assertThat(names.changesTo(next)).isEqualTo(differences(before, expected));
            assertThat(Names.of(before).changesTo(next)).isEqualTo(differences(before, expected));
            names = next;
        }
    }

    @Test
    void entriesThatComeAndGoInOrderLeaveTheTreeShallow() {
        TreeNode<DomainPattern, Admission> tree = null;
        for (int i = 0; i < 4096; i++) {
            tree = TreeNode.with(tree, pattern(i), Admission.HTTPS);
        }
        assertThat(tree.height).isEqualTo(13);

        for (int i = 0; i < 4096 - 64; i++) {
            tree = TreeNode.without(tree, pattern(i));
        }
        assertThat(tree.height).isLessThanOrEqualTo(8);
    }

    private static List<Names.Change> differences(
            Map<DomainPattern, Admission> before, Map<DomainPattern, Admission> after) {
        return Stream.concat(before.keySet().stream(), after.keySet().stream())
                .distinct()
                .sorted()
                .filter(pattern -> !Objects.equals(before.get(pattern), after.get(pattern)))
                .map(pattern -> new Names.Change(pattern, before.get(pattern), after.get(pattern)))
                .toList();
    }

    private static DomainPattern pattern(int number) {
        return new DomainPattern("n%04d.test".formatted(number));
    }
}
