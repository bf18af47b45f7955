package dev.edgegateway.ssh;

import com.hierynomus.sshj.userauth.certificate.Certificate;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.io.IOException;
import java.security.PublicKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.schmizz.sshj.common.KeyType;
import net.schmizz.sshj.transport.verification.HostKeyVerifier;
import org.jspecify.annotations.Nullable;

/**
 * What the Secret's known_hosts says of one host, by OpenSSH's rules. sshj's reader takes {@code !other} for a match,
 * an authority's key for a host's, and a revocation for a line like any other.
 */
final class KnownHosts implements HostKeyVerifier {
    private static final String PLAIN = "";
    private static final String AUTHORITY = "@cert-authority";
    private static final String REVOKED = "@revoked";
    private static final int HOST_CERTIFICATE = 2;
    private static final Pattern KEY = Pattern.compile("\\s(ssh|ecdsa)-\\S+\\s+AAAA");

    private record Line(String marker, String hosts, PublicKey key) {}

    private final HostName host;
    private final List<PublicKey> pinned;
    private final List<PublicKey> authorities;
    private final List<PublicKey> revoked;
    private volatile @Nullable PublicKey refused;

    private KnownHosts(HostName host, List<Line> lines) {
        this.host = host;
        this.pinned = keysOf(host, PLAIN, lines);
        this.authorities = keysOf(host, AUTHORITY, lines);
        this.revoked = lines.stream()
                .filter(line -> line.marker().equals(REVOKED))
                .map(Line::key)
                .toList();
    }

    static Result<KnownHosts> parse(Credentials secret, HostTarget.Login login) {
        List<Line> good = new ArrayList<>();
        List<Integer> bad = new ArrayList<>();
        List<String> lines = KeyText.lines(secret.knownHosts());
        for (int i = 0; i < lines.size(); i++) {
            String text = lines.get(i);
            if (text.isEmpty() || text.startsWith("#")) {
                continue;
            }
            Optional<Line> line = line(text);
            if (line.isPresent()) {
                good.add(line.get());
            } else if (text.startsWith(REVOKED)) {
                return invalid("has a revocation on line " + (i + 1) + " of known_hosts that cannot be read");
            } else {
                bad.add(i + 1);
            }
        }
        HostName host = new HostName(login.address(), login.port().number());
        KnownHosts hosts = new KnownHosts(host, good);
        return hosts.pinned.isEmpty() && hosts.authorities.isEmpty()
                ? invalid(whyNoKey(secret, host, good, bad))
                : Result.ok(hosts);
    }

    private static Optional<Line> line(String text) {
        String[] words = text.split("\\s+");
        String marker = text.startsWith("@") ? words[0] : PLAIN;
        int at = marker.equals(PLAIN) ? 0 : 1;
        return words.length > at + 2 && List.of(PLAIN, AUTHORITY, REVOKED).contains(marker)
                ? PublicKeys.decode(words[at + 2]).map(key -> new Line(marker, words[at], key))
                : Optional.empty();
    }

    /** A line without a port counts for any port that has no line of its own. */
    private static List<PublicKey> keysOf(HostName host, String marker, List<Line> lines) {
        List<PublicKey> keys = lines.stream()
                .filter(line -> line.marker().equals(marker) && host.isIn(line.hosts()))
                .map(Line::key)
                .toList();
        return keys.isEmpty() && host.port() != HostName.DEFAULT_PORT
                ? keysOf(new HostName(host.address(), HostName.DEFAULT_PORT), marker, lines)
                : keys;
    }

    private static String whyNoKey(Credentials secret, HostName host, List<Line> good, List<Integer> bad) {
        String text = secret.knownHosts().strip();
        String scan = ". Add the output of `ssh-keyscan "
                + (host.port() == HostName.DEFAULT_PORT ? "" : "-p " + host.port() + " ") + host.address() + "`";
        if (text.isEmpty()) {
            return "has no known_hosts"
                    + SecretKeyAdvice.renaming(secret, SecretKeyAdvice.LIKE_KNOWN_HOSTS, Credentials.KNOWN_HOSTS)
                            .orElse(SecretKeyAdvice.listing(secret) + scan);
        }
        if (KeyText.isEncoded(text, KEY.asPredicate())) {
            return "has a known_hosts that " + KeyText.BASE64_TWICE;
        }
        if (text.lines().count() == 1 && KEY.matcher(text).results().count() > 1) {
            return "has a known_hosts that " + KeyText.ONE_LINE;
        }
        List<String> others = good.stream()
                .filter(line -> !line.marker().equals(REVOKED))
                .map(line -> line.hosts().startsWith("|") ? "a hashed name" : Problem.quote(line.hosts()))
                .distinct()
                .toList();
        return "has no key for " + host + " in known_hosts"
                + (others.isEmpty() ? "" : ", only for " + Problem.some(others))
                + (bad.isEmpty() ? "" : ", where line " + Problem.some(bad) + " is not of the form HOST TYPE KEY")
                + scan;
    }

    @Override
    public boolean verify(String hostname, int port, PublicKey shown) {
        Certificate<?> certificate = shown instanceof Certificate<?> signed ? signed : null;
        PublicKey key = certificate == null ? shown : certificate.getKey();
        byte[] blob = PublicKeys.blob(key);
        boolean trusted = !has(revoked, blob)
                && (certificate == null || !has(revoked, certificate.getSignatureKey()))
                && (has(pinned, blob) || (certificate != null && isValid(certificate)));
        refused = trusted ? null : key;
        return trusted;
    }

    private boolean isValid(Certificate<?> certificate) {
        return has(authorities, certificate.getSignatureKey())
                && certificate.getType() == HOST_CERTIFICATE
                && host.addresses().anyMatch(name -> isSignedFor(name, certificate));
    }

    /** This checks the signature, the names and the dates. */
    private static boolean isSignedFor(String name, Certificate<?> certificate) {
        try {
            return KeyType.CertUtils.verifyHostCertificate(PublicKeys.blob(certificate), certificate, name) == null;
        } catch (IOException | RuntimeException e) {
            return false;
        }
    }

    private static boolean has(List<PublicKey> keys, byte[] blob) {
        return keys.stream().anyMatch(key -> Arrays.equals(PublicKeys.blob(key), blob));
    }

    /** So that the host shows a key of a type that is pinned. sshj wants the types of keys, not of signatures. */
    @Override
    public List<String> findExistingAlgorithms(String hostname, int port) {
        Stream<KeyType> certificates =
                Arrays.stream(KeyType.values()).filter(type -> type.getParent() != null && !authorities.isEmpty());
        return Stream.concat(certificates, pinned.stream().map(KeyType::fromKey))
                .map(KeyType::toString)
                .toList();
    }

    /** The key that the host showed, if it was not trusted. */
    Optional<String> refusedFingerprint() {
        return Optional.ofNullable(refused).map(PublicKeys::fingerprint);
    }

    private static Result<KnownHosts> invalid(String fault) {
        return Result.failed(Reason.SECRET_INVALID, fault);
    }
}
