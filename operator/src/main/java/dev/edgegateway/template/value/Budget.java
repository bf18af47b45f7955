package dev.edgegateway.template.value;

import dev.edgegateway.template.value.Value.Str;

/**
 * The limits, and the work that one parse or one render has left. Work is counted rather than timed, so that a
 * template passes or fails alike on every machine. A step is priced to cover both the time and the memory it takes.
 */
public final class Budget {
    public static final int MAX_SOURCE = 1 << 20;
    public static final int MAX_NESTING = 100;
    static final int MAX_STEPS = 5_000_000;
    public static final int MAX_TEXT = 8 << 20;
    static final int CHARACTERS_PER_STEP = 4;

    /** The price of a new number, string, collection or map entry. */
    public static final int ALLOCATION = 8;

    private long left = MAX_STEPS;

    public void spend(long steps) {
        left -= steps;
        if (left < 0) {
            throw EvaluationFailure.uncatchable("this takes more than the limit of " + MAX_STEPS + " steps");
        }
    }

    public void read(String text) {
        spend(1 + text.length() / CHARACTERS_PER_STEP);
    }

    public void append(StringBuilder out, String text) {
        requireRoom((long) out.length() + text.length());
        read(text);
        out.append(text);
    }

    public String repeat(String text, long count) {
        long length = text.length() * Math.min(Math.max(count, 0), MAX_TEXT + 1L);
        requireRoom(length);
        spend(length / CHARACTERS_PER_STEP);
        return length == 0 ? "" : text.repeat((int) count);
    }

    /** Terraform keeps every string in NFC, so this is the way to make one from new text. */
    public Str string(CharSequence text) {
        spend(ALLOCATION);
        return new Str(Unicode.normalize(text.toString(), this));
    }

    static void requireRoom(long length) {
        if (length > MAX_TEXT) {
            throw EvaluationFailure.uncatchable("the text is longer than the limit of " + MAX_TEXT + " characters");
        }
    }

    public static void requireShallow(int depth) {
        if (depth > MAX_NESTING) {
            throw EvaluationFailure.uncatchable("this is nested deeper than the limit of " + MAX_NESTING + " levels");
        }
    }

    /** Limits a weight so that sums cannot overflow. Values share their parts, so a weight can double at each level. */
    static long capped(long weight) {
        return Math.min(weight, MAX_STEPS + 1L);
    }
}
