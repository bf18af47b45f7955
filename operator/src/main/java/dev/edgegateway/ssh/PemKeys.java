package dev.edgegateway.ssh;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.model.Result;
import java.io.IOException;
import java.io.StringReader;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.RSAPublicKeySpec;
import java.util.function.Supplier;
import net.schmizz.sshj.common.ECDSACurve;
import net.schmizz.sshj.common.ECDSAKeyFactory;
import net.schmizz.sshj.common.Ed25519KeyFactory;
import org.bouncycastle.asn1.misc.MiscObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PBES2Parameters;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.util.PrivateKeyFactory;
import org.bouncycastle.jcajce.provider.asymmetric.util.EC5Util;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.bc.BcPEMDecryptorProvider;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;

/**
 * Reads OpenSSL's key files with Bouncy Castle: PKCS #1, SEC 1 and PKCS #8. sshj's own reader lacks ed25519, several
 * ciphers, passphrases outside ASCII, and ECDSA keys whose curve is spelt out or whose public half is compressed or missing.
 */
final class PemKeys {
    private PemKeys() {}

    /** @param passphrase is asked for only if the key is encrypted */
    static Result<KeyPair> read(String pem, Supplier<String> passphrase) {
        try (PEMParser parser = new PEMParser(new StringReader(pem))) {
            Object parsed = parser.readObject();
            if (parsed instanceof PEMEncryptedKeyPair encrypted) {
                return decrypt(encrypted, passphrase.get());
            }
            if (parsed instanceof PKCS8EncryptedPrivateKeyInfo encrypted) {
                return decrypt(encrypted, passphrase.get());
            }
            return keyPair(parsed instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : (PrivateKeyInfo) parsed);
        } catch (IOException | GeneralSecurityException | RuntimeException e) {
            return KeyFault.DAMAGED.result();
        }
    }

    private static Result<KeyPair> decrypt(PEMEncryptedKeyPair encrypted, String passphrase)
            throws GeneralSecurityException {
        if (!encrypted.getDekAlgName().matches("(AES|DES)-.*(CBC|CFB|OFB)")) {
            return KeyFault.UNKNOWN_CIPHER.result();
        }
        // For this format the library takes each character as one byte.
        char[] bytes = new String(passphrase.getBytes(UTF_8), ISO_8859_1).toCharArray();
        try {
            return keyPair(
                    encrypted.decryptKeyPair(new BcPEMDecryptorProvider(bytes)).getPrivateKeyInfo());
        } catch (IOException e) {
            return KeyFault.WRONG_PASSPHRASE.result();
        }
    }

    private static Result<KeyPair> decrypt(PKCS8EncryptedPrivateKeyInfo encrypted, String passphrase)
            throws IOException, GeneralSecurityException {
        if (usesScrypt(encrypted.getEncryptionAlgorithm())) {
            return KeyFault.UNKNOWN_CIPHER.result();
        }
        try {
            return keyPair(encrypted.decryptPrivateKeyInfo(new JcePKCSPBEInputDecryptorProviderBuilder()
                    .setProvider(new BouncyCastleProvider())
                    .build(passphrase.toCharArray())));
        } catch (PKCSException e) {
            return (e.getCause() instanceof OperatorCreationException
                            ? KeyFault.UNKNOWN_CIPHER
                            : KeyFault.WRONG_PASSPHRASE)
                    .result();
        }
    }

    /** Scrypt is refused because the file decides how much memory it takes, which may be more than the operator has. */
    private static boolean usesScrypt(AlgorithmIdentifier scheme) {
        return scheme.getAlgorithm().equals(PKCSObjectIdentifiers.id_PBES2)
                && PBES2Parameters.getInstance(scheme.getParameters())
                        .getKeyDerivationFunc()
                        .getAlgorithm()
                        .equals(MiscObjectIdentifiers.id_scrypt);
    }

    /** The public half is worked out from the private one, since a file need not have it. */
    private static Result<KeyPair> keyPair(PrivateKeyInfo info) throws IOException, GeneralSecurityException {
        if (info.getPrivateKeyAlgorithm().getAlgorithm().equals(PKCSObjectIdentifiers.rsaEncryption)) {
            KeyFactory factory = KeyFactory.getInstance("RSA");
            RSAPrivateCrtKey rsa =
                    (RSAPrivateCrtKey) factory.generatePrivate(new PKCS8EncodedKeySpec(info.getEncoded()));
            return Result.ok(new KeyPair(
                    factory.generatePublic(new RSAPublicKeySpec(rsa.getModulus(), rsa.getPublicExponent())), rsa));
        }
        AsymmetricKeyParameter key = PrivateKeyFactory.createKey(info);
        if (key instanceof Ed25519PrivateKeyParameters ed25519) {
            return Result.ok(new KeyPair(
                    Ed25519KeyFactory.getPublicKey(ed25519.generatePublicKey().getEncoded()),
                    Ed25519KeyFactory.getPrivateKey(ed25519.getEncoded())));
        }
        return key instanceof ECPrivateKeyParameters ecdsa ? keyPair(ecdsa) : KeyFault.UNKNOWN_TYPE.result();
    }

    private static Result<KeyPair> keyPair(ECPrivateKeyParameters key) throws GeneralSecurityException {
        for (ECDSACurve curve : ECDSACurve.values()) {
            if (CustomNamedCurves.getByName(curve.name())
                    .getN()
                    .equals(key.getParameters().getN())) {
                return Result.ok(new KeyPair(
                        ECDSAKeyFactory.getPublicKey(
                                EC5Util.convertPoint(key.getParameters().getG().multiply(key.getD())), curve),
                        ECDSAKeyFactory.getPrivateKey(key.getD(), curve)));
            }
        }
        return KeyFault.UNKNOWN_TYPE.result();
    }
}
