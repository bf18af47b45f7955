package dev.edgegateway.ssh;

import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.Problem;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** Advice for a Secret that lacks a key, from the names of the keys that it has. */
final class SecretKeyAdvice {
    static final Pattern LIKE_PRIVATE_KEY = Pattern.compile("priv|identity|^id[-_]|^(ssh.?)?key$|\\.(pem|key)$");
    static final Pattern LIKE_KNOWN_HOSTS = Pattern.compile("know|host.?key|^hosts$");
    static final Pattern LIKE_PASSPHRASE = Pattern.compile("pass|phrase");

    private SecretKeyAdvice() {}

    /** A sentence on the key that was probably meant. */
    static Optional<String> renaming(Credentials secret, Pattern like, String wanted) {
        return secret.otherKeys().stream()
                .filter(key -> !key.endsWith(".pub")
                        && like.matcher(key.toLowerCase(Locale.ROOT)).find())
                .findFirst()
                .map(key -> ". It has the key " + Problem.quote(key) + ": rename that to " + wanted);
    }

    /** A sentence that lists them, or nothing. */
    static String listing(Credentials secret) {
        return secret.otherKeys().isEmpty()
                ? ""
                : ". Nothing reads its key "
                        + Problem.some(
                                secret.otherKeys().stream().map(Problem::quote).toList());
    }
}
