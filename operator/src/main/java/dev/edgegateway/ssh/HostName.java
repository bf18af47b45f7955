package dev.edgegateway.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.re2j.Pattern;
import dev.edgegateway.model.IpAddress;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** A host and port as known_hosts names them, in each spelling that means the same. A name is never resolved. */
record HostName(String address, int port) {
    static final int DEFAULT_PORT = 22;

    private static final Pattern BRACKETS = Pattern.compile("\\[(.*)\\](?::(\\d{1,5}))?");
    private static final Pattern NUMBERS = Pattern.compile("\\d+(\\.\\d+){0,3}");

    /** Whether the first field of a line covers this host: a hash, or patterns of which none with ! matches. */
    boolean isIn(String field) {
        if (field.startsWith("|")) {
            return spellings().anyMatch(spelling -> isHashOf(spelling, field));
        }
        List<String> matching = Arrays.stream(field.toLowerCase(Locale.ROOT).split(","))
                .filter(pattern -> matches(pattern.startsWith("!") ? pattern.substring(1) : pattern))
                .toList();
        return !matching.isEmpty() && matching.stream().noneMatch(pattern -> pattern.startsWith("!"));
    }

    /** Its spellings without the port, as a certificate would list it. */
    Stream<String> addresses() {
        String plain = plain(dotted(address));
        return Stream.of(plain, address.toLowerCase(Locale.ROOT), address).distinct();
    }

    private Stream<String> spellings() {
        return Stream.concat(addresses(), Stream.of(plain(address) + ".")).map(this::withPort);
    }

    private boolean matches(String pattern) {
        if (pattern.contains("*") || pattern.contains("?")) {
            Pattern glob =
                    Pattern.compile(Pattern.quote(pattern).replace("\\*", ".*").replace("\\?", "."));
            return addresses().map(this::withPort).anyMatch(glob::matches);
        }
        var parts = BRACKETS.matcher(pattern);
        boolean bracketed = parts.matches();
        int listed = bracketed && parts.group(2) != null ? Integer.parseInt(parts.group(2)) : DEFAULT_PORT;
        return listed == port && addresses().anyMatch(plain(bracketed ? parts.group(1) : pattern)::equals);
    }

    private static boolean isHashOf(String spelling, String field) {
        String[] parts = field.split("\\|");
        if (parts.length != 4 || !parts[1].equals("1")) {
            return false;
        }
        try {
            Mac mac = Mac.getInstance("HmacSHA1");
            mac.init(new SecretKeySpec(Base64.getDecoder().decode(parts[2]), "HmacSHA1"));
            return Base64.getEncoder()
                    .encodeToString(mac.doFinal(spelling.getBytes(UTF_8)))
                    .equals(parts[3]);
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            return false;
        }
    }

    /** An IP address in its shortest form, or a name in lower case with no final dot. */
    private static String plain(String host) {
        return IpAddress.parse(host)
                .map(IpAddress::text)
                .orElseGet(() -> host.toLowerCase(Locale.ROOT).replaceFirst("\\.$", ""));
    }

    /** The address that a socket takes 10.1 or 010.0.0.1 for. */
    private static String dotted(String host) {
        try {
            return NUMBERS.matches(host) ? InetAddress.getByName(host).getHostAddress() : host;
        } catch (UnknownHostException e) {
            return host;
        }
    }

    private String withPort(String host) {
        return port == DEFAULT_PORT ? host : "[" + host + "]:" + port;
    }

    @Override
    public String toString() {
        return withPort(address);
    }
}
