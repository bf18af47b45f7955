package dev.edgegateway.template.function;

import dev.edgegateway.template.value.EvaluationFailure;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What is read from a pattern before RE2/J sees it.
 *
 * @param size the pattern's size with its counted repeats written out, as RE2/J does: nested ones would fill the heap.
 *     It may be too high, and is never much too low
 * @param groupNames by group number, with "" for a group that has no name
 * @param unnamed the pattern without the names, which RE2/J loses in a counted repeat and refuses to see twice
 */
record RegexOutline(long size, List<String> groupNames, String unnamed) {
    private static final int MAX = 2000;
    private static final Pattern REPEAT = Pattern.compile("\\{(\\d{1,9})(?:,(\\d{0,9}))?}");
    private static final Pattern CAPTURE = Pattern.compile("\\((?:\\?P?<(\\w++)>|(?!\\?))");
    private static final Pattern FLAGS = Pattern.compile("\\(\\?[-imsU]*+\\)");

    static RegexOutline of(String source) {
        require(source.length());
        Deque<Long> groupStarts = new ArrayDeque<>();
        Matcher repeat = REPEAT.matcher(source);
        Matcher flags = FLAGS.matcher(source);
        Matcher capture = CAPTURE.matcher(source);
        List<String> names = new ArrayList<>(List.of(""));
        StringBuilder unnamed = new StringBuilder();
        long total = 0;
        long operand = 0;
        int next;
        for (int i = 0; i < source.length(); i = next) {
            char c = source.charAt(i);
            long added = 1;
            next = i + 1;
            if (repeat.region(i, source.length()).lookingAt()) {
                String most = repeat.group(2) == null || repeat.group(2).isEmpty() ? repeat.group(1) : repeat.group(2);
                added = operand * Math.max(0, Long.parseLong(most) - 1);
                next = repeat.end();
            } else if (flags.region(i, source.length()).lookingAt()) {
                // Flags, like an empty quote, are no operand: a repeat after them applies to what came before.
                next = flags.end();
            } else if (source.startsWith("\\Q", i)) {
                int end = source.indexOf("\\E", i);
                next = end < 0 ? source.length() : end + 2;
                added = (long) next - i;
            } else if (c == '(') {
                groupStarts.push(total);
                if (capture.region(i, source.length()).lookingAt()) {
                    names.add(Objects.requireNonNullElse(capture.group(1), ""));
                    next = capture.end();
                }
            } else if (c == ')' && !groupStarts.isEmpty()) {
                operand = total - groupStarts.pop();
            } else if (c != '*' && c != '+' && c != '?') {
                operand = 0;
                next = c == '[' ? classEnd(source, i) : characterEnd(source, i);
            }
            // With a "?" after it, the name stays for RE2/J to refuse: without it the bracket would mean another thing.
            boolean named = c == '(' && source.charAt(next - 1) == '>' && !source.startsWith("?", next);
            unnamed.append(named ? "(" : source.substring(i, Math.min(next, source.length())));
            operand += added;
            total += added;
            require(total);
        }
        return new RegexOutline(total, names, unnamed.toString());
    }

    private static int characterEnd(String source, int start) {
        if (source.startsWith("\\x{", start)) {
            return Math.max(start + 2, source.indexOf('}', start) + 1);
        }
        return start + (source.charAt(start) == '\\' ? 2 : 1);
    }

    private static int classEnd(String source, int start) {
        int first = start + (source.startsWith("[^", start) ? 2 : 1);
        int i = first;
        while (i < source.length() && (i == first || source.charAt(i) != ']')) {
            int named = source.startsWith("[:", i) ? source.indexOf(":]", i) : -1;
            i = named >= 0 ? named + 2 : characterEnd(source, i);
            // The end of a range is one character, even where it looks like the start of a named class.
            i += named < 0 && source.startsWith("-[", i) ? 2 : 0;
        }
        return i + 1;
    }

    private static void require(long size) {
        if (size > MAX) {
            throw EvaluationFailure.uncatchable(
                    "the pattern, with its repeats written out, is larger than the limit of " + MAX);
        }
    }
}
