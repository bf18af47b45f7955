package dev.edgegateway.template.syntax;

import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.EvaluationFailure;
import java.util.Map;

/** The parsers' place in the source, and the words, numbers and symbols that can be read there. */
public final class Cursor {
    private final String source;
    private final NameResolver identifiers = new NameResolver();
    private final Budget budget = new Budget();
    private int position;
    private int depth;
    private boolean newlinesMatter;

    public Cursor(String source) {
        this.source = source;
    }

    /** The variables met so far, each with the offset of its first use. */
    public Map<String, Integer> firstUses() {
        return identifiers.firstUses();
    }

    NameResolver identifiers() {
        return identifiers;
    }

    Budget budget() {
        return budget;
    }

    public int position() {
        return position;
    }

    void moveTo(int offset) {
        position = offset;
    }

    boolean atEnd() {
        return position >= source.length();
    }

    /** The character at this distance from the position, or -1 past the end. */
    int peek(int ahead) {
        return position + ahead < source.length() ? source.charAt(position + ahead) : -1;
    }

    public boolean at(String text) {
        return source.startsWith(text, position);
    }

    /** Reads this exact text if it is next, with no skipping. */
    boolean take(String text) {
        boolean found = at(text);
        position += found ? text.length() : 0;
        return found;
    }

    String take(int length) {
        int start = position;
        position = (int) Math.min(source.length(), (long) position + length);
        return source.substring(start, position);
    }

    boolean takeNewline() {
        return take("\n") || take("\r\n");
    }

    void enter() {
        budget.spend(Budget.ALLOCATION);
        Budget.requireShallow(++depth);
    }

    void leave() {
        depth--;
    }

    /** A newline separates an object's attributes, and is space anywhere else. Returns the setting to restore. */
    boolean newlinesMatter(boolean matter) {
        boolean before = newlinesMatter;
        newlinesMatter = matter;
        return before;
    }

    /** Skips spaces and comments, and gives the position of what follows. */
    int skip() {
        while (true) {
            int c = peek(0);
            if (c == ' ' || c == '\t') {
                position++;
            } else if (c == '#' || (c == '/' && peek(1) == '/')) {
                int end = source.indexOf('\n', position);
                position = end < 0 ? source.length() : end;
            } else if (c == '/' && peek(1) == '*') {
                int end = source.indexOf("*/", position + 2);
                if (end < 0) {
                    throw new EvaluationFailure("this comment is never closed");
                }
                position = end + 2;
            } else if (newlinesMatter || !takeNewline()) {
                return position;
            }
        }
    }

    boolean sees(String symbol) {
        skip();
        return at(symbol);
    }

    boolean accept(String symbol) {
        skip();
        return take(symbol);
    }

    void expect(String symbol) {
        if (!accept(symbol)) {
            throw expected("\"" + symbol + "\"");
        }
    }

    boolean acceptKeyword(String keyword) {
        int start = skip();
        boolean found = word().equals(keyword);
        position = found ? position : start;
        return found;
    }

    String identifier(String what) {
        skip();
        String word = word();
        if (word.isEmpty()) {
            throw expected(what);
        }
        return word;
    }

    /** The identifier that starts here, or "". It may hold hyphens: {@code a-1} is one name. */
    String word() {
        int start = position;
        while (!atEnd()) {
            int c = source.codePointAt(position);
            boolean fits = position == start
                    ? Character.isUnicodeIdentifierStart(c)
                    : c == '-' || (Character.isUnicodeIdentifierPart(c) && !Character.isIdentifierIgnorable(c));
            if (!fits && c != '_') {
                break;
            }
            position += Character.charCount(c);
        }
        return source.substring(start, position);
    }

    boolean isDigit(int ahead) {
        return peek(ahead) >= '0' && peek(ahead) <= '9';
    }

    /** The longest run of digits, dots and exponents that does not end in a dot. */
    String numeral() {
        int length = 0;
        int ahead = 0;
        while (true) {
            int sign = peek(ahead + 1) == '+' || peek(ahead + 1) == '-' ? 1 : 0;
            if (isDigit(ahead)) {
                length = ++ahead;
            } else if (peek(ahead) == '.') {
                ahead++;
            } else if ((peek(ahead) == 'e' || peek(ahead) == 'E') && isDigit(ahead + 1 + sign)) {
                ahead += 1 + sign;
            } else {
                return take(length);
            }
        }
    }

    EvaluationFailure expected(String what) {
        int start = position;
        String found = "the end";
        if (!atEnd()) {
            String word = word();
            found = EvaluationFailure.quote(word.isEmpty() ? Character.toString(source.codePointAt(start)) : word);
        }
        return new EvaluationFailure("expected " + what + ", but found " + found).at(start);
    }
}
