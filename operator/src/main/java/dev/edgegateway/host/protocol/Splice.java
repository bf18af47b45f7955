package dev.edgegateway.host.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** A new ASCII text as so many characters from the start of the old one, a new middle, and so many from its end. */
record Splice(int head, String middle, int tail) {
    static Splice between(String before, String after) {
        byte[] was = before.getBytes(UTF_8);
        byte[] is = after.getBytes(UTF_8);
        int differs = Arrays.mismatch(was, is);
        int head = differs < 0 ? is.length : differs;
        int tail = 0;
        while (tail < Math.min(was.length, is.length) - head
                && was[was.length - 1 - tail] == is[is.length - 1 - tail]) {
            tail++;
        }
        return new Splice(head, after.substring(head, is.length - tail), tail);
    }
}
