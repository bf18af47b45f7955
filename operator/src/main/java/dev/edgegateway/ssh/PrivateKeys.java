package dev.edgegateway.ssh;

import com.hierynomus.sshj.common.KeyDecryptionFailedException;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.io.IOException;
import java.security.KeyPair;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import net.schmizz.sshj.SSHClient;
import net.schmizz.sshj.common.Buffer;
import net.schmizz.sshj.common.KeyType;
import net.schmizz.sshj.userauth.keyprovider.KeyProvider;
import net.schmizz.sshj.userauth.password.PasswordUtils;

/** Reads the Secret's private key. No message quotes the key, or what a parser said of it. */
final class PrivateKeys {
    private static final String MARK = "PRIVATE KEY-----";
    private static final String PUTTY = "PuTTY-User-Key-File-";
    private static final String OPENSSH_MAGIC = "openssh-key-v1\0";
    private static final Pattern JOINED = Pattern.compile("-----BEGIN [A-Z ]*PRIVATE KEY-----[^\\n]{40}");
    private static final List<KeyType> TYPES =
            List.of(KeyType.ED25519, KeyType.ECDSA256, KeyType.ECDSA384, KeyType.ECDSA521, KeyType.RSA);

    private final SSHClient client;
    private final Credentials secret;
    private final String passphrase;

    private PrivateKeys(SSHClient client, Credentials secret) {
        this.client = client;
        this.secret = secret;
        // A passphrase that came from a file or from echo ends in a newline that is not part of it.
        this.passphrase = secret.passphrase().replaceFirst("\r?\n\\z", "");
    }

    static Result<KeyPair> load(SSHClient client, Credentials secret) {
        return new PrivateKeys(client, secret)
                .read()
                .then(pair -> TYPES.contains(KeyType.fromKey(pair.getPublic()))
                        ? Result.ok(pair)
                        : KeyFault.UNKNOWN_TYPE.result());
    }

    private Result<KeyPair> read() {
        List<String> lines = KeyText.lines(secret.privateKey());
        String text = String.join("\n", lines).strip() + "\n";
        if (text.startsWith(PUTTY)) {
            return passphrase.isEmpty() && text.contains("\nEncryption: aes") ? locked() : bySshj(text);
        }
        Optional<PemBlock> block = PemBlock.first(lines);
        if (block.isEmpty()) {
            return noKeyIn(text);
        }
        return block.get().label().startsWith("OPENSSH") ? openSsh(block.get()) : openSsl(block.get());
    }

    private Result<KeyPair> openSsh(PemBlock block) {
        try {
            Buffer.PlainBuffer head = new Buffer.PlainBuffer(block.body());
            head.rpos(OPENSSH_MAGIC.length());
            return passphrase.isEmpty() && !head.readString().equals("none") ? locked() : bySshj(block.text());
        } catch (IOException | RuntimeException e) {
            return KeyFault.DAMAGED.result();
        }
    }

    private Result<KeyPair> openSsl(PemBlock block) {
        Result<KeyPair> ours = PemKeys.read(block, passphrase);
        if (ours.failure().isEmpty()) {
            return ours;
        }
        if (passphrase.isEmpty() && PemCiphers.isEncrypted(block)) {
            return locked();
        }
        // sshj knows some ciphers that OpenSSL has retired.
        return bySshj(block.text()).toOptional().map(Result::ok).orElse(ours);
    }

    private Result<KeyPair> bySshj(String text) {
        try {
            KeyProvider key = client.loadKeys(text, null, PasswordUtils.createOneOff(passphrase.toCharArray()));
            // Parsing is lazy, and fails with unchecked exceptions too.
            return Result.ok(new KeyPair(key.getPublic(), key.getPrivate()));
        } catch (KeyDecryptionFailedException e) {
            return (passphrase.isEmpty() ? KeyFault.DAMAGED : KeyFault.WRONG_PASSPHRASE).result();
        } catch (IOException | RuntimeException e) {
            return (text.contains("\nEncryption: aes") ? KeyFault.WRONG_PASSPHRASE : KeyFault.DAMAGED).result();
        }
    }

    private Result<KeyPair> locked() {
        return invalid("has an ssh-privatekey that needs a passphrase, and nothing under the key passphrase"
                + OtherKeys.renaming(secret, OtherKeys.LIKE_PASSPHRASE, Credentials.PASSPHRASE)
                        .orElse(""));
    }

    private Result<KeyPair> noKeyIn(String text) {
        if (text.isBlank()) {
            return invalid("has no ssh-privatekey"
                    + OtherKeys.renaming(secret, OtherKeys.LIKE_PRIVATE_KEY, Credentials.PRIVATE_KEY)
                            .orElse(OtherKeys.listing(secret)));
        }
        if (text.contains("PUBLIC KEY") || PublicKeys.parse(text).failure().isEmpty()) {
            return invalid("has a public key in ssh-privatekey. Give the file without .pub");
        }
        if (KeyText.isEncoded(text, decoded -> decoded.contains(MARK) || decoded.startsWith(PUTTY))) {
            return invalid("has an ssh-privatekey that " + KeyText.BASE64_TWICE);
        }
        if (JOINED.matcher(text).find()) {
            return invalid("has an ssh-privatekey that " + KeyText.ONE_LINE);
        }
        return text.contains("-----BEGIN ") && text.contains(MARK)
                ? KeyFault.DAMAGED.result()
                : invalid("has no line -----BEGIN ... PRIVATE KEY----- in ssh-privatekey. Give the whole key file");
    }

    private static Result<KeyPair> invalid(String fault) {
        return Result.failed(Reason.SECRET_INVALID, fault);
    }
}
