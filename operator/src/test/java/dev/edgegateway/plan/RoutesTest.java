package dev.edgegateway.plan;

import static dev.edgegateway.plan.SmallZone.NAMES;
import static dev.edgegateway.plan.SmallZone.admission;
import static dev.edgegateway.plan.SmallZone.matches;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Problem;
import dev.edgegateway.render.HostNames;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class RoutesTest {
    @Provide
    Arbitrary<List<String>> patterns() {
        return SmallZone.patterns("", "*.", ".").list().ofMaxSize(4);
    }

    @Property(seed = "7", tries = 100)
    void aRoutesNamesAreItsOwnOrNobodysWhateverTheClusterClaims(
            @ForAll("patterns") List<String> routed, @ForAll("patterns") List<String> claimed) {
        Planning planning = SmallZone.plan("routes:\n" + route("nas", routed), Map.of(), claimed);
        Names withoutTheRoute =
                HostNames.limitedTo(Set.of(Destination.WORKERS), planning.plan().names());

        for (String name : NAMES) {
            if (routed.stream().anyMatch(pattern -> matches(pattern, name))) {
                assertThat(admission(planning, name)).as(name).isEqualTo("route:nas");
                assertThat(withoutTheRoute.match(new DomainPattern(name)).map(Map.Entry::getValue))
                        .contains(Admission.REFUSE);
            } else {
                boolean wanted = claimed.stream().anyMatch(pattern -> matches(pattern, name));
                assertThat(admission(planning, name)).as(name).isEqualTo(wanted ? "https" : "");
            }
        }
    }

    @Test
    void betweenRoutesTheMostSpecificEntryWinsAndThenTheFirst() {
        Planning planning = SmallZone.plan(
                "routes:\n" + route("first", List.of(".test", "b.test")) + route("second", List.of("a.test", "B.test")),
                Map.of(),
                List.of());

        assertThat(admission(planning, "a.test")).isEqualTo("route:second");
        assertThat(admission(planning, "b.test")).isEqualTo("route:first");
        assertThat(planning.faults())
                .map(Problem::message)
                .singleElement()
                .asString()
                .contains("routes[second]", "b.test");
    }

    @Test
    void aBadNameIsReportedAndHoldsUpNeitherTheOthersNorTheConfig() {
        Planning planning =
                SmallZone.plan("routes:\n" + route("nas", List.of("a b.test", "a.test")), Map.of(), List.of());

        assertThat(admission(planning, "a.test")).isEqualTo("route:nas");
        assertThat(planning.plan().config().failure()).isEmpty();
        assertThat(planning.faults())
                .map(Problem::message)
                .singleElement()
                .asString()
                .contains("routes[nas]", "a b.test");
    }

    private static String route(String name, List<String> domains) {
        return "- {name: %s, domains: %s, servers: [{name: a, address: 192.0.2.1}]}\n"
                .formatted(name, SmallZone.list(domains));
    }
}
