package dev.edgegateway.template.function;

import dev.edgegateway.model.IpAddress;
import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Str;
import java.math.BigInteger;
import java.util.regex.Pattern;

/** The functions on IP addresses. */
final class AddressFunctions {
    /** Terraform allows leading zeros in every field, and does not read them as octal. */
    private static final Pattern LEADING_ZEROS = Pattern.compile("(?<!\\p{XDigit})0+(?=\\p{XDigit})");

    private static final Pattern LENGTH = Pattern.compile("\\d{1,3}");
    private static final BigInteger MAPPED_IPV4 = BigInteger.valueOf(0xFFFF);

    private AddressFunctions() {}

    static Value cidrHost(Arguments args) {
        String prefix = args.string(0);
        BigInteger number = args.get(1, value -> value.asNumber(args.budget()).asInteger());
        args.budget().spend(16L * Budget.ALLOCATION + 2L * prefix.length());
        String[] parts = LEADING_ZEROS.matcher(prefix).replaceAll("").split("/", -1);
        boolean six = prefix.contains(":");
        int width = six ? 128 : 32;
        if (parts.length != 2 || !LENGTH.matcher(parts[1]).matches() || Integer.parseInt(parts[1]) > width) {
            throw invalid(prefix);
        }
        IpAddress address = IpAddress.parse(parts[0]).orElseThrow(() -> invalid(prefix));
        BigInteger bits = six && !address.isV6() ? MAPPED_IPV4.shiftLeft(32).or(address.number()) : address.number();
        int hostBits = width - Integer.parseInt(parts[1]);
        BigInteger size = BigInteger.ONE.shiftLeft(hostBits);
        BigInteger network = bits.shiftRight(hostBits).shiftLeft(hostBits);
        if (network.shiftRight(32).equals(MAPPED_IPV4)) {
            throw EvaluationFailure.uncatchable("an IPv4-mapped prefix is not supported; write it as IPv4");
        }
        BigInteger offset = number.signum() < 0 ? size.add(number) : number;
        if (offset.signum() < 0 || offset.compareTo(size) >= 0) {
            throw new EvaluationFailure(
                    "the prefix " + EvaluationFailure.quote(prefix) + " is too small for that host number");
        }
        return new Str(IpAddress.of(network.add(offset), width).text());
    }

    private static EvaluationFailure invalid(String prefix) {
        return new EvaluationFailure(EvaluationFailure.quote(prefix) + " is not a CIDR prefix");
    }
}
