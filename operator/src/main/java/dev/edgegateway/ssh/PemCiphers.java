package dev.edgegateway.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.model.Result;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/** Decrypts OpenSSL's key files. sshj knows fewer of their ciphers, and no passphrase outside ASCII. */
final class PemCiphers {
    private record Kind(String name, String identifier, String algorithm, int keyBytes) {}

    private static final List<Kind> KINDS = List.of(
            new Kind("AES-128-CBC", "608648016503040102", "AES", 16),
            new Kind("AES-192-CBC", "608648016503040116", "AES", 24),
            new Kind("AES-256-CBC", "60864801650304012a", "AES", 32),
            new Kind("DES-EDE3-CBC", "2a864886f70d0307", "DESede", 24));
    private static final String PBES2 = "2a864886f70d01050d";
    private static final String PBKDF2 = "2a864886f70d01050c";
    private static final Map<String, String> DIGESTS = Map.of(
            "2a864886f70d0207", "SHA1",
            "2a864886f70d0208", "SHA224",
            "2a864886f70d0209", "SHA256",
            "2a864886f70d020a", "SHA384",
            "2a864886f70d020b", "SHA512");

    private PemCiphers() {}

    static boolean isEncrypted(PemBlock block) {
        return block.label().startsWith("ENCRYPTED") || block.oldEncryption().isPresent();
    }

    static Result<byte[]> decrypt(PemBlock block, String passphrase) throws GeneralSecurityException {
        if (block.oldEncryption().isPresent()) {
            return old(block.oldEncryption().get(), block.body(), passphrase);
        }
        return isEncrypted(block) ? pkcs8(Der.of(block.body()), passphrase) : Result.ok(block.body());
    }

    /** The key comes from rounds of MD5 over the passphrase and the start of the vector. */
    private static Result<byte[]> old(List<String> header, byte[] data, String passphrase)
            throws GeneralSecurityException {
        Optional<Kind> kind = KINDS.stream()
                .filter(known -> known.name().equals(header.get(0)))
                .findFirst();
        if (kind.isEmpty()) {
            return KeyFault.UNKNOWN_CIPHER.result();
        }
        byte[] vector = HexFormat.of().parseHex(header.get(1));
        MessageDigest md5 = MessageDigest.getInstance("MD5");
        ByteBuffer key = ByteBuffer.allocate(32);
        while (key.hasRemaining()) {
            md5.update(key.array(), 0, key.position());
            md5.update(passphrase.getBytes(UTF_8));
            key.put(md5.digest(Arrays.copyOf(vector, 8)));
        }
        return cbc(kind.get(), key.array(), vector, data);
    }

    /** RFC 8018, section 6.2. */
    private static Result<byte[]> pkcs8(Der info, String passphrase) throws GeneralSecurityException {
        Der scheme = info.item(0);
        if (!scheme.item(0).hex().equals(PBES2)
                || !scheme.item(1).item(0).item(0).hex().equals(PBKDF2)) {
            return KeyFault.UNKNOWN_CIPHER.result();
        }
        List<Der> derivation = scheme.item(1).item(0).item(1).items();
        Der last = derivation.get(derivation.size() - 1);
        String digest = last.isSequence() ? DIGESTS.get(last.item(0).hex()) : "SHA1";
        Der cipher = scheme.item(1).item(1);
        Optional<Kind> kind = KINDS.stream()
                .filter(known -> known.identifier().equals(cipher.item(0).hex()))
                .findFirst();
        if (digest == null || kind.isEmpty()) {
            return KeyFault.UNKNOWN_CIPHER.result();
        }
        PBEKeySpec recipe = new PBEKeySpec(
                passphrase.toCharArray(),
                derivation.get(0).bytes(),
                derivation.get(1).number().intValueExact(),
                kind.get().keyBytes() * Byte.SIZE);
        byte[] key = SecretKeyFactory.getInstance("PBKDF2WithHmac" + digest)
                .generateSecret(recipe)
                .getEncoded();
        return cbc(kind.get(), key, cipher.item(1).bytes(), info.item(1).bytes());
    }

    private static Result<byte[]> cbc(Kind kind, byte[] key, byte[] vector, byte[] data)
            throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance(kind.algorithm() + "/CBC/PKCS5Padding");
        cipher.init(
                Cipher.DECRYPT_MODE,
                new SecretKeySpec(key, 0, kind.keyBytes(), kind.algorithm()),
                new IvParameterSpec(vector));
        try {
            return Result.ok(cipher.doFinal(data));
        } catch (BadPaddingException e) {
            return KeyFault.WRONG_PASSPHRASE.result();
        }
    }
}
