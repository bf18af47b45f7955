package dev.edgegateway.cli.init;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.NoSuchAlgorithmException;
import java.security.interfaces.EdECPrivateKey;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;

/** A key for the operator, in OpenSSH's formats. The public key is its type and base64. */
public record OperatorKey(String privateKey, String publicKey) {
    private static final String TYPE = "ssh-ed25519";
    private static final String BEGIN = "-----BEGIN OPENSSH PRIVATE KEY-----";
    private static final String END = "-----END OPENSSH PRIVATE KEY-----";
    private static final byte[] MAGIC = ascii("openssh-key-v1\0");
    private static final int KEY_BYTES = 32;

    public static OperatorKey generate() {
        try {
            return of(KeyPairGenerator.getInstance("Ed25519").generateKeyPair());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The format keeps the public key in the clear, whatever its type and passphrase. Empty for any other format. */
    static Optional<OperatorKey> parse(String privateKey) {
        int begin = privateKey.indexOf(BEGIN);
        int end = privateKey.indexOf(END);
        if (begin < 0 || end < begin + BEGIN.length()) {
            return Optional.empty();
        }
        try {
            ByteBuffer file =
                    ByteBuffer.wrap(Base64.getMimeDecoder().decode(privateKey.substring(begin + BEGIN.length(), end)));
            file.position(MAGIC.length);
            // The cipher, the key derivation and its options come first, and then the number of keys.
            for (int skipped = 0; skipped < 3; skipped++) {
                next(file);
            }
            file.getInt();
            byte[] blob = next(file);
            String type = new String(next(ByteBuffer.wrap(blob)), US_ASCII);
            return type.matches("ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp\\d{3}")
                    ? Optional.of(new OperatorKey(
                            privateKey, type + " " + Base64.getEncoder().encodeToString(blob)))
                    : Optional.empty();
        } catch (IllegalArgumentException | BufferUnderflowException damaged) {
            return Optional.empty();
        }
    }

    /** Keeps the private key out of any message. */
    @Override
    public String toString() {
        return publicKey;
    }

    private static OperatorKey of(KeyPair pair) {
        byte[] encoded = pair.getPublic().getEncoded();
        byte[] point = Arrays.copyOfRange(encoded, encoded.length - KEY_BYTES, encoded.length);
        byte[] seed = ((EdECPrivateKey) pair.getPrivate()).getBytes().orElseThrow();
        byte[] blob = strings(ascii(TYPE), point);
        // The two equal numbers in front show that a passphrase was right. With none, any will do.
        byte[] secret = join(number(0), number(0), blob, strings(join(seed, point), ascii("edgegateway")));
        byte[] padding = Arrays.copyOf(new byte[] {1, 2, 3, 4, 5, 6, 7}, -secret.length & 7);
        byte[] file = join(
                MAGIC,
                strings(ascii("none"), ascii("none"), ascii("")),
                number(1),
                strings(blob, join(secret, padding)));
        return new OperatorKey(
                BEGIN + "\n" + Base64.getMimeEncoder(70, ascii("\n")).encodeToString(file) + "\n" + END + "\n",
                TYPE + " " + Base64.getEncoder().encodeToString(blob));
    }

    private static byte[] next(ByteBuffer buffer) {
        int length = buffer.getInt();
        if (length < 0 || length > buffer.remaining()) {
            throw new BufferUnderflowException();
        }
        byte[] bytes = new byte[length];
        buffer.get(bytes);
        return bytes;
    }

    private static byte[] strings(byte[]... values) {
        return join(Arrays.stream(values)
                .map(value -> join(number(value.length), value))
                .toArray(byte[][]::new));
    }

    private static byte[] number(int value) {
        return ByteBuffer.allocate(Integer.BYTES).putInt(value).array();
    }

    private static byte[] join(byte[]... parts) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(bytes::writeBytes);
        return bytes.toByteArray();
    }

    private static byte[] ascii(String text) {
        return text.getBytes(US_ASCII);
    }
}
