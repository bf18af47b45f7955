package dev.edgegateway.ssh;

import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.io.IOException;
import java.security.KeyPair;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.schmizz.sshj.SSHClient;
import net.schmizz.sshj.common.KeyType;
import net.schmizz.sshj.userauth.keyprovider.KeyProvider;
import net.schmizz.sshj.userauth.password.PasswordFinder;
import net.schmizz.sshj.userauth.password.Resource;

/** Reads the Secret's private key. No message quotes the key, or what a parser said of it. */
final class PrivateKeys implements PasswordFinder {
    private static final String MARK = "PRIVATE KEY-----";
    private static final String PUTTY = "PuTTY-User-Key-File-";

    /** The first private key. Text around it, such as a certificate, is passed over. */
    private static final Pattern BLOCK =
            Pattern.compile("(?ms)^-----BEGIN ([A-Z ]*)PRIVATE KEY-----$.*?^-----END .*?$");

    private static final Pattern JOINED = Pattern.compile("-----BEGIN [A-Z ]*PRIVATE KEY-----[^\\n]{40}");
    private static final List<KeyType> TYPES =
            List.of(KeyType.ED25519, KeyType.ECDSA256, KeyType.ECDSA384, KeyType.ECDSA521, KeyType.RSA);

    private final SSHClient client;
    private final Credentials secret;
    private final String passphrase;

    /** Whether a reader has asked for the passphrase. */
    private boolean encrypted;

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
        String text = String.join("\n", KeyText.lines(secret.privateKey())).strip() + "\n";
        Matcher block = BLOCK.matcher(text);
        Result<KeyPair> pair;
        if (text.startsWith(PUTTY)) {
            pair = bySshj(text);
        } else if (!block.find()) {
            return noKeyIn(text);
        } else if (block.group(1).startsWith("OPENSSH")) {
            pair = bySshj(block.group() + "\n");
        } else {
            pair = PemKeys.read(block.group(), this::askForPassphrase);
        }
        return pair.failure().isPresent() && encrypted && passphrase.isEmpty() ? needsPassphrase() : pair;
    }

    private Result<KeyPair> bySshj(String text) {
        try {
            KeyProvider key = client.loadKeys(text, null, this);
            // Parsing is lazy, and fails with unchecked exceptions too.
            return Result.ok(new KeyPair(key.getPublic(), key.getPrivate()));
        } catch (IOException | RuntimeException e) {
            return (encrypted ? KeyFault.WRONG_PASSPHRASE : KeyFault.DAMAGED).result();
        }
    }

    private String askForPassphrase() {
        encrypted = true;
        return passphrase;
    }

    @Override
    public char[] reqPassword(Resource<?> key) {
        return askForPassphrase().toCharArray();
    }

    @Override
    public boolean shouldRetry(Resource<?> key) {
        return false;
    }

    private Result<KeyPair> needsPassphrase() {
        return invalid("has an ssh-privatekey that needs a passphrase, and nothing under the key passphrase"
                + SecretKeyAdvice.renaming(secret, SecretKeyAdvice.LIKE_PASSPHRASE, Credentials.PASSPHRASE)
                        .orElse(""));
    }

    private Result<KeyPair> noKeyIn(String text) {
        if (text.isBlank()) {
            return invalid("has no ssh-privatekey"
                    + SecretKeyAdvice.renaming(secret, SecretKeyAdvice.LIKE_PRIVATE_KEY, Credentials.PRIVATE_KEY)
                            .orElse(SecretKeyAdvice.listing(secret)));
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
