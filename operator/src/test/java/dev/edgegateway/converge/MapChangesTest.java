package dev.edgegateway.converge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.state.RenderCache;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import dev.edgegateway.render.NameFiles;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class MapChangesTest {
    private static final List<DomainPattern> NAMES = Stream.of("x", "a.x", "b.x", "a.a.x", "b.a.x", "b.b.a.x")
            .map(DomainPattern::new)
            .toList();

    @Property(seed = "3", tries = 3000)
    void atEveryStepANameHasItsOldAdmissionOrItsNewOne(
            @ForAll("allowlists") Names before, @ForAll("allowlists") Names after) {
        Map<DomainPattern, Admission> running = new HashMap<>();
        before.forEach(running::put);
        for (String step :
                MapChanges.between(before, after).steps().orElseThrow().lines().toList()) {
            String[] words = step.split(" ");
            DomainPattern key = new DomainPattern(words[1]);
            assertThat(running.containsKey(key)).as(step).isEqualTo(!words[0].equals("add"));
            running.compute(
                    key,
                    (ignored, old) -> words[0].equals("del") ? null : Admission.parse(words[2], id -> Audience.NOBODY));
            for (DomainPattern name : NAMES) {
                assertThat(admission(Names.of(running), name)).isIn(admission(before, name), admission(after, name));
            }
        }
        assertThat(Names.of(running)).isEqualTo(after);
    }

    @Property(seed = "4", tries = 3000)
    void aReleaseMadeFromTheOneBeforeIsTheSameAsOneMadeAfresh(
            @ForAll("allowlists") Names before, @ForAll("allowlists") Names after) {
        ConfigFile config = new ConfigFile("", "hash", List.of(), List.of(), List.of(), List.of(), List.of());
        assertThat(RenderCache.NONE
                        .releasing(config, before, Denials.NONE, List.of())
                        .releasing(config, after, Denials.NONE, List.of())
                        .release())
                .isEqualTo(NameFiles.release(config, after));
    }

    private static String admission(Names names, DomainPattern name) {
        return names.match(name).map(entry -> entry.getValue().text()).orElse("none");
    }

    @Provide
    Arbitrary<Names> allowlists() {
        return Arbitraries.maps(
                        Arbitraries.of("x", "*.x", ".x", "a.x", "*.a.x", ".a.x", "a.a.x", "x-", "x.y")
                                .map(DomainPattern::new),
                        Arbitraries.of("https", "plain", "route:nas")
                                .map(text -> Admission.parse(text, id -> Audience.NOBODY)))
                .ofMaxSize(5)
                .map(Names::of);
    }
}
