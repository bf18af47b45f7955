package dev.edgegateway.haproxy;

import java.util.ArrayList;
import java.util.List;

/**
 * A line of a HAProxy config that has at least one word.
 *
 * @param words without their quotes
 * @param comment what follows the #, or empty
 * @param conditional whether it stands between .if and .endif, where only HAProxy knows if it counts
 */
public record ConfigLine(List<String> words, String comment, boolean conditional) {
    /** This reads in one pass, and stops at the first word past the limit. */
    static List<ConfigLine> read(String text, int maxWords) {
        List<ConfigLine> lines = new ArrayList<>();
        int room = maxWords + 1;
        int depth = 0;
        for (int start = 0; start < text.length() && room > 0; ) {
            int newline = text.indexOf('\n', start);
            int end = newline < 0 ? text.length() : newline;
            ConfigLine line = of(text.substring(start, end), room, depth > 0);
            if (!line.words.isEmpty()) {
                lines.add(line);
                room -= line.words.size();
                depth += line.is(".if") ? 1 : line.is(".endif") ? -1 : 0;
            }
            start = end + 1;
        }
        return lines;
    }

    private static ConfigLine of(String line, int maxWords, boolean conditional) {
        List<String> words = new ArrayList<>();
        StringBuilder word = new StringBuilder();
        char quote = 0;
        int at = 0;
        for (; at < line.length() && words.size() < maxWords && (quote != 0 || line.charAt(at) != '#'); at++) {
            char next = line.charAt(at);
            if (next == '\\' && quote != '\'' && at + 1 < line.length()) {
                word.append(next).append(line.charAt(++at));
            } else if (quote == 0 ? next == '"' || next == '\'' : next == quote) {
                quote = quote == 0 ? next : 0;
            } else if (quote != 0 || !Character.isWhitespace(next)) {
                word.append(next);
            } else if (!word.isEmpty()) {
                words.add(word.toString());
                word.setLength(0);
            }
        }
        if (!word.isEmpty()) {
            words.add(word.toString());
        }
        String comment = line.startsWith("#", at) ? line.substring(at + 1).strip() : "";
        return new ConfigLine(List.copyOf(words), comment, conditional);
    }

    public String keyword() {
        return words.get(0);
    }

    public boolean is(String keyword) {
        return keyword().equals(keyword);
    }

    /** The word that follows the option, or empty. */
    public String valueOf(String option) {
        int at = words.indexOf(option);
        return at < 0 || at + 1 == words.size() ? "" : words.get(at + 1);
    }

    @Override
    public String toString() {
        return String.join(" ", words);
    }
}
