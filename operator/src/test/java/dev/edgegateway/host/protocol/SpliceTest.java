package dev.edgegateway.host.protocol;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class SpliceTest {
    @Test
    void theOldTextAndASpliceGiveTheNewText() {
        Random random = new Random(4);
        for (int i = 0; i < 3000; i++) {
            String before = text(random);
            String after = text(random);
            Splice splice = Splice.between(before, after);

            assertThat(before.substring(0, splice.head())
                            + splice.middle()
                            + before.substring(before.length() - splice.tail()))
                    .isEqualTo(after);
        }
    }

    private static String text(Random random) {
        return random.ints(random.nextInt(7), 0, 2).mapToObj(String::valueOf).collect(joining());
    }
}
