package dev.edgegateway.template.function;

import dev.edgegateway.template.function.Format.Verb;
import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.DecimalText;
import dev.edgegateway.template.value.GoNumberFormat;
import dev.edgegateway.template.value.Real;
import dev.edgegateway.template.value.Unicode;
import java.math.BigInteger;

/** The numeric verbs of {@code format}, which are those of Go's big numbers. */
final class NumberVerbs {
    private NumberVerbs() {}

    static String integer(Verb verb, Real number, Budget budget) {
        BigInteger value = number.asInteger();
        if (verb.precision() == 0 && value.signum() == 0) {
            return "";
        }
        budget.spend(Budget.ALLOCATION * number.weight());
        String digits = value.abs()
                .toString(
                        switch (verb.letter()) {
                            case 'b' -> 2;
                            case 'o' -> 8;
                            case 'd' -> 10;
                            default -> 16;
                        });
        String base = !verb.has('#') || verb.letter() == 'd' ? "" : verb.letter() == 'o' ? "0" : "0" + verb.letter();
        digits = budget.repeat("0", verb.precision() - digits.length())
                + (verb.letter() == 'X' ? Unicode.upper(digits) : digits);
        boolean zeros = verb.has('0') && !verb.has('-') && verb.precision() < 0;
        return pad(verb, sign(verb, value.signum() < 0) + base, digits, zeros ? '0' : ' ', budget);
    }

    static String fraction(Verb verb, Real number, Budget budget) {
        String sign = sign(verb, number.negative());
        if (number.infinite()) {
            return pad(verb, number.negative() ? "-" : verb.has(' ') ? " " : "+", "Inf", ' ', budget);
        }
        int places = verb.precision() < 0 ? GoNumberFormat.DEFAULT_PRECISION : verb.precision();
        String digits = switch (verb.letter()) {
            case 'f' -> GoNumberFormat.fixed(DecimalText.exact(number, budget), places, budget);
            case 'e', 'E' ->
                GoNumberFormat.scientific(GoNumberFormat.significant(number, places + 1, budget), places, budget);
            default -> GoNumberFormat.unsignedGeneral(number, verb.precision(), budget);
        };
        return pad(
                verb,
                sign,
                Character.isUpperCase(verb.letter()) ? Unicode.upper(digits) : digits,
                verb.has('0') ? '0' : ' ',
                budget);
    }

    private static String sign(Verb verb, boolean negative) {
        return negative ? "-" : verb.has('+') ? "+" : verb.has(' ') ? " " : "";
    }

    private static String pad(Verb verb, String sign, String digits, char filler, Budget budget) {
        String padding = budget.repeat(String.valueOf(filler), (long) verb.width() - sign.length() - digits.length());
        if (filler == '0') {
            return sign + padding + digits;
        }
        return verb.has('-') ? sign + digits + padding : padding + sign + digits;
    }
}
