package dev.edgegateway.model;

import java.math.BigInteger;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/** An IP address in its shortest spelling. One that is mapped into IPv6 becomes IPv4. Making one never asks DNS. */
public record IpAddress(String text) {
    private static final String OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
    private static final Pattern V4 = Pattern.compile(OCTET + "(\\." + OCTET + "){3}");
    private static final Pattern V6 = Pattern.compile("[0-9a-fA-F]*:[0-9a-fA-F:.]+");

    public static final IpAddress ANY_V4 = new IpAddress("0.0.0.0");
    public static final IpAddress ANY_V6 = new IpAddress("::");

    public IpAddress {
        InetAddress address = literal(text);
        text = address instanceof Inet6Address ? shortened(address.getHostAddress()) : address.getHostAddress();
    }

    public static Optional<IpAddress> parse(String text) {
        try {
            return Optional.of(new IpAddress(text));
        } catch (InvalidValue e) {
            return Optional.empty();
        }
    }

    /** @param width 32 for IPv4, or 128 for IPv6 */
    public static IpAddress of(BigInteger number, int width) {
        boolean six = width > 32;
        int step = six ? 16 : 8;
        StringJoiner fields = new StringJoiner(six ? ":" : ".");
        for (int shift = width - step; shift >= 0; shift -= step) {
            fields.add(Integer.toString(number.shiftRight(shift).intValue() & ((1 << step) - 1), six ? 16 : 10));
        }
        return new IpAddress(fields.toString());
    }

    public boolean isV6() {
        return text.contains(":");
    }

    /** Its 32 or 128 bits. */
    public BigInteger number() {
        return new BigInteger(1, literal(text).getAddress());
    }

    private static InetAddress literal(String text) {
        try {
            if (V4.matcher(text).matches()) {
                return InetAddress.getByName(text);
            }
            if (V6.matcher(text).matches()) {
                return InetAddress.getByName("[" + text + "]");
            }
            throw new InvalidValue(text, "is not an IP address");
        } catch (UnknownHostException e) {
            throw new InvalidValue(text, "is not an IP address");
        }
    }

    private static String shortened(String full) {
        String padded = ":" + full + ":";
        for (int zeros = 8; zeros >= 2; zeros--) {
            String run = ":0".repeat(zeros) + ":";
            int at = padded.indexOf(run);
            if (at >= 0) {
                return padded.substring(0, at).replaceFirst("^:", "") + "::"
                        + padded.substring(at + run.length()).replaceFirst(":$", "");
            }
        }
        return full;
    }

    @Override
    public String toString() {
        return text;
    }

    public boolean isWildcard() {
        return equals(ANY_V4) || equals(ANY_V6);
    }

    /** Whether it is the other, or the wildcard of the other's family. */
    public boolean covers(IpAddress other) {
        return equals(other) || (isWildcard() && isV6() == other.isV6());
    }

    public boolean isLoopback() {
        return text.startsWith("127.") || text.equals("::1");
    }
}
