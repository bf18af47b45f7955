package dev.edgegateway.render;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class NameFilesTest {
    @Test
    void anAddressBesideTheLanTakesThreeLines() {
        Audience audience = Audience.parse(List.of("lan", "203.0.113.7"), Cidr::parse);
        Names names = Names.of(
                Map.of(DomainPattern.parse("a.test").toOptional().orElseThrow(), Admission.HTTPS.limitedTo(audience)));

        String map = NameFiles.map(names);

        assertThat(map.replace(audience.id(), "ID").lines().skip(1))
                .containsExactly("~ID:32: ~lan", "~ID:8: ~lan", "~ID:8:CB007107 ~all");
        assertThat(NameFiles.parse(map)).isEqualTo(names);
    }

    @Test
    void thePlainListWidensStarsAndLeavesOutWhatMustNotReachTheWorkers() {
        String map =
                "b.test plain\n*.a.test https\n.a.test https\nnas.test route:nas\nold.test refuse\nnew.test acme\n";

        assertThat(NameFiles.allowList(NameFiles.parse(map))).isEqualTo(".a.test\nb.test\nnew.test\n");
    }

    @Test
    void readsTheListOfAHostPastCommentsAndLinesThatNameNothing() {
        assertThat(NameFiles.parse("# shop\r\nA.test # main\r\n\r\nhttp://b.test\r\nc.test:8443\r\n").stream()
                        .collect(toMap(Map.Entry::getKey, Map.Entry::getValue)))
                .isEqualTo(Map.of(
                        new DomainPattern("a.test"), Admission.HTTPS, new DomainPattern("c.test"), Admission.HTTPS));
    }
}
