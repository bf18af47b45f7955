package dev.edgegateway.ssh;

import dev.edgegateway.model.Result;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.interfaces.ECPrivateKey;
import java.security.interfaces.EdECPrivateKey;
import java.security.spec.ECFieldFp;
import java.security.spec.ECParameterSpec;
import java.security.spec.ECPoint;
import java.security.spec.NamedParameterSpec;
import java.security.spec.RSAPrivateCrtKeySpec;
import java.security.spec.RSAPublicKeySpec;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import javax.crypto.KeyAgreement;
import net.schmizz.sshj.common.ECDSACurve;
import net.schmizz.sshj.common.ECDSAKeyFactory;
import net.schmizz.sshj.common.Ed25519KeyFactory;

/**
 * Reads the keys that OpenSSH leaves to OpenSSL: PKCS #1, SEC 1 and PKCS #8. Of these sshj lacks ed25519, and any ECDSA
 * key whose curve is spelt out or whose public half is compressed or missing.
 */
final class PemKeys {
    private static final String RSA = "2a864886f70d010101";
    private static final String EC = "2a8648ce3d0201";
    private static final String ED25519 = "2b6570";
    private static final Map<ECDSACurve, String> CURVES = Map.of(
            ECDSACurve.SECP256R1, "2a8648ce3d030107",
            ECDSACurve.SECP384R1, "2b81040022",
            ECDSACurve.SECP521R1, "2b81040023");

    private PemKeys() {}

    static Result<KeyPair> read(PemBlock block, String passphrase) {
        try {
            return PemCiphers.decrypt(block, passphrase).then(bytes -> decode(block, bytes));
        } catch (GeneralSecurityException | RuntimeException e) {
            return KeyFault.DAMAGED.result();
        }
    }

    private static Result<KeyPair> decode(PemBlock block, byte[] bytes) {
        try {
            Der key = Der.of(bytes);
            return switch (block.label()) {
                case "RSA PRIVATE KEY" -> rsa(key);
                case "EC PRIVATE KEY" -> ecdsa(key, key.item(2).item(0));
                case "PRIVATE KEY", "ENCRYPTED PRIVATE KEY" -> pkcs8(key);
                default -> KeyFault.UNKNOWN_TYPE.result();
            };
        } catch (GeneralSecurityException | RuntimeException e) {
            // One wrong passphrase in 256 gives noise that ends in valid padding.
            return (PemCiphers.isEncrypted(block) ? KeyFault.WRONG_PASSPHRASE : KeyFault.DAMAGED).result();
        }
    }

    private static Result<KeyPair> pkcs8(Der info) throws GeneralSecurityException {
        Der algorithm = info.item(1);
        return switch (algorithm.item(0).hex()) {
            case RSA -> rsa(info.item(2).item(0));
            case EC -> ecdsa(info.item(2).item(0), algorithm.item(1));
            case ED25519 -> ed25519(info.item(2).item(0).bytes());
            default -> KeyFault.UNKNOWN_TYPE.result();
        };
    }

    private static Result<KeyPair> rsa(Der key) throws GeneralSecurityException {
        List<BigInteger> n = key.items().stream().map(Der::number).toList();
        KeyFactory factory = KeyFactory.getInstance("RSA");
        return Result.ok(new KeyPair(
                factory.generatePublic(new RSAPublicKeySpec(n.get(1), n.get(2))),
                factory.generatePrivate(new RSAPrivateCrtKeySpec(
                        n.get(1), n.get(2), n.get(3), n.get(4), n.get(5), n.get(6), n.get(7), n.get(8)))));
    }

    /** The JDK works out a public half only for a key that it generates, so its random bytes are the key's own. */
    private static Result<KeyPair> ed25519(byte[] secret) throws GeneralSecurityException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("Ed25519");
        generator.initialize(NamedParameterSpec.ED25519, new SecureRandom() {
            @Override
            public void nextBytes(byte[] bytes) {
                System.arraycopy(secret, 0, bytes, 0, bytes.length);
            }
        });
        KeyPair pair = generator.generateKeyPair();
        return Arrays.equals(((EdECPrivateKey) pair.getPrivate()).getBytes().orElseThrow(), secret)
                ? Result.ok(new KeyPair(pair.getPublic(), Ed25519KeyFactory.getPrivateKey(secret)))
                : KeyFault.DAMAGED.result();
    }

    /** @param parameters a curve's identifier, or all its numbers, of which the fifth is its order */
    private static Result<KeyPair> ecdsa(Der key, Der parameters) throws GeneralSecurityException {
        for (ECDSACurve curve : ECDSACurve.values()) {
            BigInteger order = ((ECPrivateKey) ECDSAKeyFactory.getPrivateKey(BigInteger.ONE, curve))
                    .getParams()
                    .getOrder();
            if (parameters.isSequence()
                    ? parameters.item(4).number().equals(order)
                    : parameters.hex().equals(CURVES.get(curve))) {
                PrivateKey secret = ECDSAKeyFactory.getPrivateKey(key.item(1).number(), curve);
                return Result.ok(new KeyPair(publicHalf((ECPrivateKey) secret, curve), secret));
            }
        }
        return KeyFault.UNKNOWN_TYPE.result();
    }

    /** An agreement with the curve's generator gives x. That leaves two values of y, and a signature tells which. */
    private static PublicKey publicHalf(ECPrivateKey secret, ECDSACurve curve) throws GeneralSecurityException {
        ECParameterSpec spec = secret.getParams();
        KeyAgreement agreement = KeyAgreement.getInstance("ECDH");
        agreement.init(secret);
        agreement.doPhase(ECDSAKeyFactory.getPublicKey(spec.getGenerator(), curve), true);
        BigInteger x = new BigInteger(1, agreement.generateSecret());
        BigInteger prime = ((ECFieldFp) spec.getCurve().getField()).getP();
        BigInteger y = x.pow(3)
                .add(spec.getCurve().getA().multiply(x))
                .add(spec.getCurve().getB())
                .modPow(prime.add(BigInteger.ONE).shiftRight(2), prime);

        PublicKey guess = ECDSAKeyFactory.getPublicKey(new ECPoint(x, y), curve);
        Signature signature = Signature.getInstance("SHA256withECDSA");
        signature.initSign(secret);
        byte[] signed = signature.sign();
        signature.initVerify(guess);
        return signature.verify(signed)
                ? guess
                : ECDSAKeyFactory.getPublicKey(new ECPoint(x, prime.subtract(y)), curve);
    }
}
