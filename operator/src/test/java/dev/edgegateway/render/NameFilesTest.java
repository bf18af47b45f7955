package dev.edgegateway.render;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.DomainPattern;
import java.util.Map;
import org.junit.jupiter.api.Test;

class NameFilesTest {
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
