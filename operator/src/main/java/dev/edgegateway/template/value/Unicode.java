package dev.edgegateway.template.value;

import com.ibm.icu.lang.UCharacter;
import com.ibm.icu.text.BreakIterator;
import com.ibm.icu.text.Normalizer2;
import com.ibm.icu.util.ULocale;
import java.util.Comparator;
import java.util.Locale;
import java.util.function.IntUnaryOperator;

/** Text as Terraform sees it: in NFC, measured in grapheme clusters, and ordered by code point. */
public final class Unicode {
    public static final Comparator<String> ORDER = Unicode::compare;

    /** Below the first combining mark, text is always in NFC and only CRLF forms a cluster. */
    private static final char FIRST_MARK = 0x300;
    /** Sorting a run of marks takes quadratic time, and Terraform itself alters a longer run. */
    private static final int MAX_MARKS = 30;

    private Unicode() {}

    static String normalize(String text, Budget budget) {
        if (isBelow(FIRST_MARK, text)) {
            return text;
        }
        budget.spend(text.length());
        return Icu.normalize(text);
    }

    public static int length(String text, Budget budget) {
        return walk(text, Long.MAX_VALUE, budget).clusters();
    }

    /** The index at which the given number of clusters ends. */
    public static int offset(String text, long clusters, Budget budget) {
        return walk(text, clusters, budget).index();
    }

    private record Stop(int clusters, int index) {}

    private static Stop walk(String text, long most, Budget budget) {
        budget.read(text);
        if (!isBelow(FIRST_MARK, text)) {
            budget.spend(5L * Budget.ALLOCATION + 2L * text.length());
            return Icu.walk(text, most);
        }
        int clusters = 0;
        int index = 0;
        for (; index < text.length() && clusters < most; clusters++) {
            index += text.charAt(index) == '\r' && text.startsWith("\n", index + 1) ? 2 : 1;
        }
        return new Stop(clusters, index);
    }

    public static String upper(String text) {
        return isBelow(0x80, text) ? text.toUpperCase(Locale.ROOT) : map(text, Icu::upper);
    }

    public static String lower(String text) {
        return isBelow(0x80, text) ? text.toLowerCase(Locale.ROOT) : map(text, Icu::lower);
    }

    /** Each code point maps to one, so "ß" has no upper case. */
    private static String map(String text, IntUnaryOperator mapping) {
        StringBuilder out = new StringBuilder(text.length());
        text.codePoints().map(mapping).forEach(out::appendCodePoint);
        return out.toString();
    }

    public static String trimStart(String text) {
        int start = 0;
        while (start < text.length() && isSpace(text.charAt(start))) {
            start++;
        }
        return text.substring(start);
    }

    public static String trimEnd(String text) {
        int end = text.length();
        while (end > 0 && isSpace(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(0, end);
    }

    public static String trim(String text) {
        return trimStart(trimEnd(text));
    }

    private static boolean isSpace(char c) {
        return (c >= '\t' && c <= '\r') || c == 0x85 || Character.isSpaceChar(c);
    }

    private static boolean isBelow(int bound, String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= bound) {
                return false;
            }
        }
        return true;
    }

    private static int compare(String a, String b) {
        int shared = Math.min(a.length(), b.length());
        for (int i = 0; i < shared; i++) {
            if (a.charAt(i) != b.charAt(i)) {
                return rank(a.charAt(i)) - rank(b.charAt(i));
            }
        }
        return a.length() - b.length();
    }

    /** A surrogate belongs to a code point above U+FFFF, so it sorts after every other char. */
    private static int rank(char c) {
        return Character.isSurrogate(c) ? c + Character.MIN_SUPPLEMENTARY_CODE_POINT : c;
    }

    /** The calls of ICU are in a separate class, so that an ordinary config never loads its tables. */
    private static final class Icu {
        static String normalize(String text) {
            Normalizer2 nfc = Normalizer2.getNFCInstance();
            int marks = 0;
            for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
                marks = nfc.hasBoundaryBefore(text.codePointAt(i)) ? 0 : marks + 1;
                if (marks > MAX_MARKS) {
                    throw EvaluationFailure.uncatchable(
                            "a character has more than the limit of " + MAX_MARKS + " combining marks");
                }
            }
            return nfc.normalize(text);
        }

        static Stop walk(String text, long most) {
            BreakIterator breaks = BreakIterator.getCharacterInstance(ULocale.ROOT);
            breaks.setText(text);
            int clusters = 0;
            int index = 0;
            for (; index < text.length() && clusters < most; clusters++) {
                index = breaks.next();
            }
            return new Stop(clusters, index);
        }

        static int upper(int codePoint) {
            return UCharacter.toUpperCase(codePoint);
        }

        static int lower(int codePoint) {
            return UCharacter.toLowerCase(codePoint);
        }
    }
}
