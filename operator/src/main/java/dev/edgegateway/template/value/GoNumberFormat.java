package dev.edgegateway.template.value;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** A number in Go's notations %e, %f and %g. */
public final class GoNumberFormat {
    public static final int DEFAULT_PRECISION = 6;

    private GoNumberFormat() {}

    /** As %g, where a precision of -1 asks for the fewest digits that identify the number. */
    public static String general(Real number, int precision, Budget budget) {
        return number.infinite()
                ? number.asString(budget)
                : (number.negative() ? "-" : "") + unsignedGeneral(number, precision, budget);
    }

    public static String unsignedGeneral(Real number, int precision, Budget budget) {
        budget.spend(2L * Budget.ALLOCATION);
        int wanted = Math.max(1, precision);
        BigDecimal value = precision < 0 ? DecimalText.shortest(number, budget) : significant(number, wanted, budget);
        int digits = DecimalText.digits(value).length();
        int power = power(value);
        if (power < -4 || power >= (precision < 0 ? DEFAULT_PRECISION : wanted)) {
            return scientific(value, digits - 1, budget);
        }
        return fixed(value, Math.max(0, digits - power - 1), budget);
    }

    public static BigDecimal significant(Real number, int digits, Budget budget) {
        return DecimalText.exact(number, budget).round(new MathContext(digits, RoundingMode.HALF_EVEN));
    }

    private static int power(BigDecimal value) {
        return value.signum() == 0 ? 0 : value.precision() - value.scale() - 1;
    }

    /** Zeros past the last digit are added as text, as scaling to a huge precision would take long. */
    public static String fixed(BigDecimal value, int places, Budget budget) {
        int computed = Math.min(places, Math.max(1, value.scale()));
        return value.setScale(computed, RoundingMode.HALF_EVEN).toPlainString() + budget.repeat("0", places - computed);
    }

    public static String scientific(BigDecimal value, int places, Budget budget) {
        String digits = DecimalText.digits(value);
        int power = power(value);
        return digits.charAt(0)
                + (places > 0 ? "." : "")
                + digits.substring(1)
                + budget.repeat("0", places + 1L - digits.length())
                + (power < 0 ? "e-" : "e+")
                + (Math.abs(power) < 10 ? "0" : "")
                + Math.abs(power);
    }
}
