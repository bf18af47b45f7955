package dev.edgegateway.template.function;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.EvaluationFailure;
import java.util.List;

/** The regular expressions of {@code replace}: RE2 syntax, with Go's rules for empty matches and for "$1". */
final class Regex {
    private static final java.util.regex.Pattern FOLDS_CASE = java.util.regex.Pattern.compile("\\(\\?[a-zA-Z]*i");
    private static final java.util.regex.Pattern REFERENCE =
            java.util.regex.Pattern.compile("\\$(?:\\$|\\{([\\p{L}\\p{Nd}_]++)}|([\\p{L}\\p{Nd}_]++))");

    private final Pattern pattern;
    private final List<String> groupNames;
    private final Budget budget;

    Regex(String source, Budget budget) {
        this.budget = budget;
        RegexOutline outline = RegexOutline.of(source);
        groupNames = outline.groupNames();
        boolean folds = FOLDS_CASE.matcher(source).find();
        // RE2/J never returns from folding U+1C80 to U+1C88, alone or inside a range.
        if (folds && (source.contains("\\x{") || source.chars().anyMatch(c -> c >= 0x1C80))) {
            throw EvaluationFailure.uncatchable(
                    "a pattern that ignores case is limited to characters below U+1C80, written as they are");
        }
        boolean tables = folds || source.contains("\\p") || source.contains("\\P");
        budget.spend(200 + 20 * outline.size() + (tables ? 2000L * source.length() : 0));
        try {
            pattern = Pattern.compile(outline.unnamed());
        } catch (PatternSyntaxException e) {
            // Go accepts a few patterns that RE2/J does not, such as those that name a recent script.
            throw EvaluationFailure.uncatchable("the pattern is invalid or not supported: " + e.getDescription());
        }
    }

    String replaceAll(String text, String replacement) {
        // Each thread of the search carries a copy of every group.
        long price = 1 + pattern.programSize() * (8L + pattern.groupCount()) / 32;
        Matcher match = pattern.matcher(new Metered(text, price, budget));
        StringBuilder out = new StringBuilder();
        int copied = 0;
        int from = 0;
        while (from <= text.length() && match.find(from)) {
            budget.spend(Budget.ALLOCATION + price);
            budget.append(out, text.substring(copied, match.start()));
            // An empty match that touches the match before it does not count.
            if (match.end() > copied || match.start() == 0) {
                expand(replacement, match, text, out);
            }
            copied = match.end();
            from = Math.max(copied, from + (from < text.length() ? Character.charCount(text.codePointAt(from)) : 1));
        }
        budget.append(out, text.substring(copied));
        return out.toString();
    }

    private void expand(String replacement, Matcher match, String text, StringBuilder out) {
        budget.spend(replacement.length());
        java.util.regex.Matcher reference = REFERENCE.matcher(replacement);
        int copied = 0;
        while (reference.find()) {
            budget.spend(Budget.ALLOCATION);
            budget.append(out, replacement.substring(copied, reference.start()));
            String name = reference.group(1) == null ? reference.group(2) : reference.group(1);
            budget.append(out, name == null ? "$" : group(name, match, text));
            copied = reference.end();
        }
        budget.append(out, replacement.substring(copied));
    }

    /** A group that does not exist, or took no part in the match, is empty. */
    private String group(String name, Matcher match, String text) {
        for (int index = 0; index < groupNames.size() && index <= match.groupCount(); index++) {
            budget.spend(2);
            if ((name.equals(String.valueOf(index)) || name.equals(groupNames.get(index))) && match.start(index) >= 0) {
                return text.substring(match.start(index), match.end(index));
            }
        }
        return "";
    }

    /** One search is linear, but a search after each match is not, so the budget is charged for every character read. */
    private record Metered(String text, long price, Budget budget) implements CharSequence {
        @Override
        public int length() {
            return text.length();
        }

        @Override
        public char charAt(int index) {
            budget.spend(price);
            return text.charAt(index);
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.subSequence(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
