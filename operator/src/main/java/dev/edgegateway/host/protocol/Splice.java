package dev.edgegateway.host.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** A new ASCII text as so many characters from the start of the old one, a new middle, and so many from its end. */
record Splice(int head, String middle, int tail) {
    /** Java compares a block many times faster than it compares the same bytes one by one. */
    private static final int BLOCK = 4096;

    static Splice between(String before, String after) {
        byte[] was = before.getBytes(UTF_8);
        byte[] is = after.getBytes(UTF_8);
        int differs = Arrays.mismatch(was, is);
        int head = differs < 0 ? is.length : differs;
        int room = Math.min(was.length, is.length) - head;
        int tail = 0;
        for (int step = BLOCK; step > 0; step /= 2) {
            while (tail + step <= room
                    && Arrays.equals(
                            was,
                            was.length - tail - step,
                            was.length - tail,
                            is,
                            is.length - tail - step,
                            is.length - tail)) {
                tail += step;
            }
        }
        return new Splice(head, after.substring(head, is.length - tail), tail);
    }
}
