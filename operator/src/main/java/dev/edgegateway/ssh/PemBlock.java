package dev.edgegateway.ssh;

import static java.util.stream.Collectors.joining;

import java.util.Base64;
import java.util.List;
import java.util.Optional;

/** A private key from its BEGIN line to its END line. What stands around it, such as a certificate, is passed over. */
record PemBlock(List<String> lines) {
    private static final String BEGIN = "-----BEGIN ";
    private static final String DASHES = "-----";
    private static final String CIPHER = "DEK-Info:";

    static Optional<PemBlock> first(List<String> lines) {
        int start = 0;
        while (start < lines.size() && !lines.get(start).matches("-----BEGIN [A-Z ]*PRIVATE KEY-----")) {
            start++;
        }
        for (int end = start + 1; end < lines.size(); end++) {
            if (lines.get(end).startsWith("-----END ")) {
                return Optional.of(new PemBlock(lines.subList(start, end + 1)));
            }
        }
        return Optional.empty();
    }

    /** As in {@code RSA PRIVATE KEY}. */
    String label() {
        return lines.get(0).substring(BEGIN.length(), lines.get(0).length() - DASHES.length());
    }

    /** The cipher and the initialisation vector of a key that is encrypted in OpenSSL's old way. */
    Optional<List<String>> oldEncryption() {
        return lines.stream()
                .filter(line -> line.startsWith(CIPHER))
                .findFirst()
                .map(line -> List.of(line.substring(CIPHER.length()).strip().split(",")));
    }

    byte[] body() {
        return Base64.getDecoder()
                .decode(lines.subList(1, lines.size() - 1).stream()
                        .filter(line -> !line.contains(":"))
                        .collect(joining())
                        .replaceAll("\\s", ""));
    }

    String text() {
        return String.join("\n", lines) + "\n";
    }

    @Override
    public String toString() {
        return label();
    }
}
