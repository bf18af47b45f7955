package dev.edgegateway.template.syntax;

import dev.edgegateway.template.value.EvaluationFailure;

/**
 * Cuts literal text into the pieces that Terraform's scanner does. The cuts show in the output, as a strip marker trims
 * only the piece beside it: in a file that is at most a line, and a "$" or a "%" also ends one.
 */
final class LiteralScanner {
    private LiteralScanner() {}

    static String inFile(Cursor in) {
        String piece = inLine(in);
        if (!piece.isEmpty()) {
            return piece;
        }
        // At a carriage return with no line feed Terraform stops scanning, and takes all the rest as text.
        return in.take(Integer.MAX_VALUE).replace("$${", "${").replace("%%{", "%{");
    }

    /** Gives "" at a carriage return with no line feed. */
    static String inLine(Cursor in) {
        if (isSigil(in.peek(0))) {
            if (isEscape(in)) {
                return escape(in) + in.take(newlineAt(in, 0));
            }
            // If a "$" or a "%" comes just before the last character of a line, the two form one piece.
            return in.take(in.peek(1) < 0x80 && newlineAt(in, 2) > 0 ? 2 : 1);
        }
        int length = runUntil(in, "$%\r\n");
        return in.take(length + newlineAt(in, length));
    }

    static String inQuotes(Cursor in) {
        if (isSigil(in.peek(0))) {
            return isEscape(in) ? escape(in) : in.take(1);
        }
        StringBuilder piece = new StringBuilder();
        while (true) {
            piece.append(in.take(runUntil(in, "$%\r\n\"\\")));
            if (in.peek(0) != '\\') {
                return piece.toString();
            }
            piece.appendCodePoint(backslash(in));
        }
    }

    private static int backslash(Cursor in) {
        int at = in.position();
        int letter = in.peek(1);
        int simple = "nrt\"\\".indexOf(letter);
        String escape = in.take(2);
        if (simple >= 0) {
            return "\n\r\t\"\\".charAt(simple);
        }
        if (letter != 'u' && letter != 'U') {
            throw new EvaluationFailure(
                            EvaluationFailure.quote(escape) + " is not an escape; write a backslash as \\\\")
                    .at(at);
        }
        int length = letter == 'u' ? 4 : 8;
        String digits = in.take(length);
        if (digits.length() == length && digits.chars().allMatch(c -> c < 0x80 && Character.digit(c, 16) >= 0)) {
            long value = Long.parseLong(digits, 16);
            if (value <= Character.MAX_CODE_POINT
                    && (value < Character.MIN_SURROGATE || value > Character.MAX_SURROGATE)) {
                return (int) value;
            }
        }
        throw new EvaluationFailure(escape + " needs " + length + " hex digits that name a character").at(at);
    }

    private static boolean isSigil(int c) {
        return c == '$' || c == '%';
    }

    private static boolean isEscape(Cursor in) {
        return in.at("$${") || in.at("%%{");
    }

    private static String escape(Cursor in) {
        return in.take(in.peek(3) == '~' ? 4 : 3).substring(1);
    }

    private static int runUntil(Cursor in, String stops) {
        int length = 0;
        while (in.peek(length) >= 0 && stops.indexOf(in.peek(length)) < 0) {
            length++;
        }
        return length;
    }

    private static int newlineAt(Cursor in, int ahead) {
        if (in.peek(ahead) == '\n') {
            return 1;
        }
        return in.peek(ahead) == '\r' && in.peek(ahead + 1) == '\n' ? 2 : 0;
    }
}
