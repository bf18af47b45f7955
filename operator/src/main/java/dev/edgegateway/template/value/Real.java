package dev.edgegateway.template.value;

import java.math.BigInteger;

/**
 * A number as Terraform has it: {@code mantissa * 2^exponent}, rounded to even at {@code precision} bits. That is 512
 * bits for anything written down and 64 for counts and indexes. Decimal arithmetic would print other digits for 1 / 3.
 *
 * @param mantissa odd or zero, and it carries the sign
 * @param negative needed beside the mantissa, since Terraform prints "-0"
 */
public record Real(BigInteger mantissa, int exponent, int precision, boolean negative, boolean infinite)
        implements Value {
    static final int FULL_PRECISION = 512;
    private static final int COUNT_PRECISION = 64;
    /** A little over 10^1000, in bits. */
    private static final int MAX_MAGNITUDE = 3330;

    public static Real count(long value) {
        return rounded(BigInteger.valueOf(value), 0, COUNT_PRECISION, false);
    }

    static Real infinity(boolean negative) {
        return new Real(BigInteger.valueOf(negative ? -1 : 1), 0, FULL_PRECISION, negative, true);
    }

    static EvaluationFailure outOfRange() {
        return EvaluationFailure.uncatchable("the number is outside the limits of 1e-1000 and 1e1000");
    }

    static Real rounded(BigInteger exact, int exponent, int precision, boolean negativeIfZero) {
        if (exact.signum() == 0) {
            return new Real(exact, 0, precision, negativeIfZero, false);
        }
        BigInteger bits = exact.abs();
        int excess = Math.max(0, bits.bitLength() - precision);
        if (excess > 0) {
            boolean up = bits.testBit(excess - 1) && (bits.testBit(excess) || bits.getLowestSetBit() < excess - 1);
            bits = bits.shiftRight(excess).add(up ? BigInteger.ONE : BigInteger.ZERO);
        }
        if (Math.abs((long) exponent + excess + bits.bitLength()) > MAX_MAGNITUDE) {
            throw outOfRange();
        }
        int zeros = bits.getLowestSetBit();
        bits = bits.shiftRight(zeros);
        boolean negative = exact.signum() < 0;
        return new Real(negative ? bits.negate() : bits, exponent + excess + zeros, precision, negative, false);
    }

    static Real quotient(BigInteger dividend, BigInteger divisor, int exponent, int precision) {
        int shift = Math.max(
                0, precision + 2 + divisor.abs().bitLength() - dividend.abs().bitLength());
        BigInteger[] parts = dividend.abs().shiftLeft(shift).divideAndRemainder(divisor.abs());
        // An extra bit records a remainder, so that rounding can tell an exact tie from a value just above it.
        BigInteger bits = parts[0].shiftLeft(1).add(BigInteger.valueOf(parts[1].signum()));
        return rounded(
                dividend.signum() == divisor.signum() ? bits : bits.negate(), exponent - shift - 1, precision, false);
    }

    public Real negate() {
        return new Real(mantissa.negate(), exponent, precision, !negative, infinite);
    }

    public Real plus(Real other) {
        if (infinite && other.infinite && negative != other.negative) {
            throw new EvaluationFailure("the difference of two infinities is not a number");
        }
        if (infinite || other.infinite) {
            return infinite ? this : other;
        }
        int low = Math.min(exponent, other.exponent);
        return rounded(
                scaledTo(low).add(other.scaledTo(low)),
                low,
                Math.max(precision, other.precision),
                negative && other.negative);
    }

    public Real times(Real other) {
        if (infinite || other.infinite) {
            if (isZero() || other.isZero()) {
                throw new EvaluationFailure("zero times infinity is not a number");
            }
            return infinity(negative != other.negative);
        }
        Real product = product(other, FULL_PRECISION);
        // A product of two counts takes a higher precision, so that it loses no digits.
        int kept = Math.max(
                Math.max(precision, other.precision), product.mantissa.abs().bitLength());
        return new Real(product.mantissa, product.exponent, kept, product.negative, false);
    }

    public Real dividedBy(Real other) {
        if ((isZero() && other.isZero()) || (infinite && other.infinite)) {
            throw new EvaluationFailure("zero by zero, or infinity by infinity, is not a number");
        }
        int bits = Math.max(precision, other.precision);
        if (infinite || other.isZero()) {
            return infinity(negative != other.negative);
        }
        if (isZero() || other.infinite) {
            return rounded(BigInteger.ZERO, 0, bits, negative != other.negative);
        }
        return quotient(mantissa, other.mantissa, exponent - other.exponent, bits);
    }

    public Real modulo(Real other) {
        if (other.isZero()) {
            return this;
        }
        if (infinite || other.infinite) {
            throw EvaluationFailure.uncatchable("a remainder with an infinity is not supported");
        }
        Real whole = rounded(dividedBy(other).truncated(), 0, precision, false);
        return plus(other.product(whole, precision).negate());
    }

    private Real product(Real other, int bits) {
        return rounded(mantissa.multiply(other.mantissa), exponent + other.exponent, bits, negative != other.negative);
    }

    private BigInteger scaledTo(int lowerExponent) {
        return mantissa.shiftLeft(exponent - lowerExponent);
    }

    public int compare(Real other) {
        if (infinite || other.infinite) {
            return Integer.compare(infinite ? mantissa.signum() : 0, other.infinite ? other.mantissa.signum() : 0);
        }
        int low = Math.min(exponent, other.exponent);
        return scaledTo(low).compareTo(other.scaledTo(low));
    }

    /** Fractions are equal when they print alike, whatever their precision. */
    public boolean sameAs(Real other, Budget budget) {
        if (isWhole() || other.isWhole() || precision == other.precision) {
            return compare(other) == 0;
        }
        return asString(budget).equals(other.asString(budget));
    }

    public boolean isZero() {
        return mantissa.signum() == 0;
    }

    boolean isWhole() {
        return !infinite && exponent >= 0;
    }

    /** The bits before the binary point, which is negative for a small fraction. */
    int magnitude() {
        return mantissa.abs().bitLength() + exponent;
    }

    private BigInteger truncated() {
        BigInteger whole = mantissa.abs().shiftLeft(exponent);
        return negative ? whole.negate() : whole;
    }

    public BigInteger asInteger() {
        if (!isWhole()) {
            throw new EvaluationFailure("expected a whole number");
        }
        return truncated();
    }

    public long asLong() {
        BigInteger whole = asInteger();
        if (whole.bitLength() >= Long.SIZE) {
            throw new EvaluationFailure("expected a whole number that fits in 64 bits");
        }
        return whole.longValue();
    }

    @Override
    public Type type() {
        return Type.NUMBER;
    }

    @Override
    public long weight() {
        return 1L + (mantissa.bitLength() + Math.abs(exponent)) / 32;
    }

    @Override
    public String asString(Budget budget) {
        return DecimalText.plain(this, budget);
    }

    @Override
    public Real asNumber(Budget budget) {
        return this;
    }
}
