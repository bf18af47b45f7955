package dev.edgegateway.cluster.watch;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Stub;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Each view is just its own size. */
class ViewCacheTest {
    private static final long LIMIT = 100_000;

    private final MemoryBudget room = new MemoryBudget(LIMIT, LIMIT);
    private final Map<String, ViewCache<?, Long>> kinds = Map.of("A", views(), "B", views());
    private final Map<ObjectRef, Long> cluster = new HashMap<>();

    @Property(tries = 200, seed = "1")
    void afterAnyHistoryTheOldestObjectsThatFitAreWhole(@ForAll long seed) {
        new ViewCacheTest().followRandomChanges(new Random(seed));
    }

    private void followRandomChanges(Random random) {
        for (int step = 0; step < 80; step++) {
            int age = random.nextInt(20);
            ObjectRef object = ref(age % 2 == 0 ? "A" : "B", age);
            if (random.nextInt(4) == 0) {
                cluster.remove(object);
                kinds.get(object.kind()).remove(ViewCache.key(object));
            } else {
                put(object, MemoryBudget.SMALL + 1 + random.nextInt(30_000));
            }
            assertThat(whole().stream().mapToLong(cluster::get).sum()).isLessThanOrEqualTo(LIMIT);
            if (random.nextBoolean()) {
                kinds.values().forEach(views -> views.stubsThatFit().forEach(stub -> put(stub, cluster.get(stub))));
                assertThat(whole()).isEqualTo(oldestThatFit());
            }
        }
    }

    @Test
    void hugeObjectsDoNotKeepOutASmallOneNorDoesOneThatCanNeverFit() {
        put(ref("A", 0), LIMIT + 1);
        put(ref("A", 1), LIMIT - 1000);
        put(ref("A", 2), LIMIT - 1000);
        put(ref("B", 3), MemoryBudget.SMALL);

        assertThat(whole()).containsExactlyInAnyOrder(ref("A", 1), ref("B", 3));
        assertThat(kinds.get("A").get("ns/o2")).contains(new Cached<>(ref("A", 2), 0L, Stub.of(ref("A", 2), null)));
    }

    @Test
    void aWatchThatEndsMakesRoomForOthers() {
        put(ref("A", 0), LIMIT - 1000);
        put(ref("B", 1), LIMIT - 1000);

        kinds.get("A").close();

        assertThat(kinds.get("B").stubsThatFit()).containsExactly(ref("B", 1));
    }

    private ViewCache<?, Long> views() {
        return new ViewCache<>(
                new CacheFormat<>(Kinds.INGRESS, JsonNode::asLong, entry -> Optional.empty(), size -> size, size -> 0L),
                room,
                (before, after, planned) -> assertThat(after).isNotEqualTo(before));
    }

    private void put(ObjectRef object, long size) {
        cluster.put(object, size);
        kinds.get(object.kind()).put(object, size);
    }

    private Set<ObjectRef> whole() {
        return Set.copyOf(Stream.of("A", "B")
                .flatMap(kind -> kinds.get(kind).all().stream())
                .filter(kept -> !kept.stub())
                .map(Cached::ref)
                .toList());
    }

    private Set<ObjectRef> oldestThatFit() {
        List<ObjectRef> byAge = cluster.keySet().stream()
                .sorted(Comparator.comparing(ObjectRef::created))
                .toList();
        Set<ObjectRef> fit = new HashSet<>();
        long used = 0;
        for (ObjectRef object : byAge) {
            used += MemoryBudget.PER_OBJECT + cluster.get(object);
            if (used <= LIMIT) {
                fit.add(object);
            }
        }
        return fit;
    }

    private static ObjectRef ref(String kind, int age) {
        return new ObjectRef("v1", kind, "ns", "o" + age, "", "%04d".formatted(age));
    }
}
