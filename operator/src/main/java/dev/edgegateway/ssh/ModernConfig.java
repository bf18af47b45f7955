package dev.edgegateway.ssh;

import com.hierynomus.sshj.key.KeyAlgorithm;
import com.hierynomus.sshj.key.KeyAlgorithms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import net.schmizz.sshj.DefaultConfig;
import net.schmizz.sshj.common.Factory;
import net.schmizz.sshj.common.KeyType;
import net.schmizz.sshj.signature.SignatureRSA;

/** sshj's defaults include SHA-1, CBC, arcfour and MD5. This keeps what a current OpenSSH would offer, best first. */
final class ModernConfig extends DefaultConfig {
    ModernConfig() {
        setKeyExchangeFactories(only(
                getKeyExchangeFactories(),
                "curve25519-sha256",
                "curve25519-sha256@libssh.org",
                "ecdh-sha2-nistp256",
                "ecdh-sha2-nistp384",
                "ecdh-sha2-nistp521",
                "diffie-hellman-group16-sha512",
                "diffie-hellman-group18-sha512",
                "ext-info-c"));
        List<Factory.Named<KeyAlgorithm>> keyAlgorithms = new ArrayList<>(getKeyAlgorithms());
        keyAlgorithms.add(new KeyAlgorithms.Factory(
                "rsa-sha2-512-cert-v01@openssh.com", new SignatureRSA.FactoryRSASHA512(), KeyType.RSA_CERT));
        keyAlgorithms.add(new KeyAlgorithms.Factory(
                "rsa-sha2-256-cert-v01@openssh.com", new SignatureRSA.FactoryRSASHA256(), KeyType.RSA_CERT));
        setKeyAlgorithms(only(
                keyAlgorithms,
                "ssh-ed25519-cert-v01@openssh.com",
                "ecdsa-sha2-nistp256-cert-v01@openssh.com",
                "ecdsa-sha2-nistp384-cert-v01@openssh.com",
                "ecdsa-sha2-nistp521-cert-v01@openssh.com",
                "rsa-sha2-512-cert-v01@openssh.com",
                "rsa-sha2-256-cert-v01@openssh.com",
                "ssh-ed25519",
                "ecdsa-sha2-nistp256",
                "ecdsa-sha2-nistp384",
                "ecdsa-sha2-nistp521",
                "rsa-sha2-512",
                "rsa-sha2-256"));
        // KnownHosts checks them, since a certificate that has run out still shows a key that may be pinned.
        setVerifyHostKeyCertificates(false);
        setCipherFactories(only(
                getCipherFactories(),
                "chacha20-poly1305@openssh.com",
                "aes128-gcm@openssh.com",
                "aes256-gcm@openssh.com",
                "aes128-ctr",
                "aes256-ctr"));
        setMACFactories(only(getMACFactories(), "hmac-sha2-256-etm@openssh.com", "hmac-sha2-512-etm@openssh.com"));
    }

    private static <T> List<Factory.Named<T>> only(List<Factory.Named<T>> all, String... names) {
        return Arrays.stream(names)
                .flatMap(
                        name -> all.stream().filter(factory -> factory.getName().equals(name)))
                .toList();
    }
}
