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

    @Test
    void onlyTheChangeInALongTextIsSent() {
        String before = "a".repeat(20_000);
        for (int at = 0; at < before.length(); at += 37) {
            String after = before.substring(0, at) + "bc" + before.substring(at + 1);

            assertThat(Splice.between(before, after)).isEqualTo(new Splice(at, "bc", before.length() - at - 1));
        }
    }

    private static String text(Random random) {
        return random.ints(random.nextInt(7), 0, 2).mapToObj(String::valueOf).collect(joining());
    }
}
