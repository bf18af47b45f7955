package dev.edgegateway.template.value;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers to and from decimal text. */
public final class DecimalText {
    private static final int MAX_LENGTH = 2000;
    private static final BigInteger FIVE = BigInteger.valueOf(5);
    private static final Pattern NUMERAL =
            Pattern.compile("([+-]?)(?:([Ii]nf)|(?=\\.?\\d)(\\d*+)(?:\\.(\\d*+))?(?:([eEpP])([+-]?\\d++))?)");

    private DecimalText() {}

    public static Optional<Real> parse(String text, Budget budget) {
        budget.spend(2L * Budget.ALLOCATION + text.length());
        Matcher parts = NUMERAL.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        if (text.length() > MAX_LENGTH) {
            throw EvaluationFailure.uncatchable("the number is longer than the limit of " + MAX_LENGTH + " characters");
        }
        boolean negative = text.startsWith("-");
        if (parts.group(2) != null) {
            return Optional.of(Real.infinity(negative));
        }
        String fraction = Objects.requireNonNullElse(parts.group(4), "");
        BigInteger digits = new BigInteger(parts.group(1) + parts.group(3) + fraction);
        if (digits.signum() == 0) {
            return Optional.of(Real.rounded(digits, 0, Real.FULL_PRECISION, negative));
        }
        BigInteger power = new BigInteger(Objects.requireNonNullElse(parts.group(6), "0"));
        if (power.bitLength() > Short.SIZE) {
            throw Real.outOfRange();
        }
        int twos = power.intValue() - fraction.length();
        int fives = "p".equalsIgnoreCase(parts.group(5)) ? -fraction.length() : twos;
        return Optional.of(scaled(digits, twos, fives, budget));
    }

    public static Real whole(long value) {
        return Real.rounded(BigInteger.valueOf(value), 0, Real.FULL_PRECISION, false);
    }

    private static Real scaled(BigInteger digits, int twos, int fives, Budget budget) {
        if (Math.abs(fives) > 2 * MAX_LENGTH) {
            throw Real.outOfRange();
        }
        budget.spend(Math.abs(fives) + (fives < 0 ? 8L * Budget.ALLOCATION : 0));
        return fives >= 0
                ? Real.rounded(digits.multiply(FIVE.pow(fives)), twos, Real.FULL_PRECISION, false)
                : Real.quotient(digits, FIVE.pow(-fives), twos, Real.FULL_PRECISION);
    }

    /** The text of a number in a string: never an exponent, and no more digits than identify it. */
    static String plain(Real number, Budget budget) {
        if (number.infinite()) {
            return number.negative() ? "-Inf" : "+Inf";
        }
        String digits = shortest(number, budget).toPlainString();
        return number.negative() ? "-" + digits : digits;
    }

    /** The absolute value, with every digit of its binary fraction. */
    public static BigDecimal exact(Real number, Budget budget) {
        return decimal(number.mantissa().abs(), number.exponent(), budget);
    }

    /** The absolute value, cut at the first digit that sets it apart from its neighbours at its precision. */
    static BigDecimal shortest(Real number, Budget budget) {
        if (number.isWhole() && number.magnitude() < Long.SIZE) {
            budget.spend(2);
            return BigDecimal.valueOf(Math.abs(number.asLong()));
        }
        int spare = number.precision() + 1 - number.mantissa().abs().bitLength();
        BigInteger halves = number.mantissa().abs().shiftLeft(spare);
        int exponent = number.exponent() - spare;
        BigDecimal value = decimal(halves, exponent, budget);
        String digits = digits(value);
        String below = digits(decimal(halves.subtract(BigInteger.ONE), exponent, budget));
        String above = digits(decimal(halves.add(BigInteger.ONE), exponent, budget));
        // Rounding is to even, so the halfway points on both sides of an even mantissa still parse as this number.
        boolean even = !halves.testBit(1);
        int kept = 0;
        RoundingMode mode = RoundingMode.UNNECESSARY;
        while (kept < digits.length() && mode == RoundingMode.UNNECESSARY) {
            int gapBelow = digits.charAt(kept) - digitAt(below, kept);
            int gapAbove = digitAt(above, kept) - digits.charAt(kept);
            kept++;
            boolean down = gapBelow != 0 || (even && kept == below.length());
            boolean up = gapAbove != 0 && (even || gapAbove > 1 || kept < above.length());
            if (down) {
                mode = up ? RoundingMode.HALF_EVEN : RoundingMode.DOWN;
            } else if (up) {
                mode = RoundingMode.UP;
            }
        }
        BigDecimal cut = value.setScale(value.scale() - value.precision() + kept, mode);
        String significant = digits(cut);
        return new BigDecimal(new BigInteger(significant), cut.scale() - cut.precision() + significant.length());
    }

    /** The significant digits, without trailing zeros. */
    static String digits(BigDecimal value) {
        String digits = value.unscaledValue().toString();
        int end = digits.length();
        while (end > 1 && digits.charAt(end - 1) == '0') {
            end--;
        }
        return digits.substring(0, end);
    }

    private static char digitAt(String digits, int index) {
        return index < digits.length() ? digits.charAt(index) : '0';
    }

    private static BigDecimal decimal(BigInteger mantissa, int exponent, Budget budget) {
        long bits = mantissa.bitLength() + (long) Math.abs(exponent);
        budget.spend(Budget.ALLOCATION + bits / 2 + bits * bits / 4000);
        return exponent >= 0
                ? new BigDecimal(mantissa.shiftLeft(exponent))
                : new BigDecimal(mantissa.multiply(FIVE.pow(-exponent)), -exponent);
    }
}
