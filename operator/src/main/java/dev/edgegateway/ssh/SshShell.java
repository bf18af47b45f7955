package dev.edgegateway.ssh;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.host.RemoteShell;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.runtime.threads.Deadline;
import java.io.IOException;
import java.net.UnknownHostException;
import java.security.KeyPair;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import net.schmizz.sshj.Config;
import net.schmizz.sshj.SSHClient;
import net.schmizz.sshj.connection.channel.direct.Session;
import net.schmizz.sshj.userauth.UserAuthException;
import net.schmizz.sshj.userauth.keyprovider.KeyPairWrapper;

/** Logs in to a host over SSH, and starts a command there. */
public final class SshShell implements RemoteShell {
    private static final Duration LOGIN_LIMIT = Duration.ofSeconds(10);

    /** Loading the ciphers takes a while, so it overlaps with the start of the watches. */
    private final CompletableFuture<Config> config = CompletableFuture.supplyAsync(ModernConfig::new);

    @Override
    public Result<Program> start(HostTarget target, Credentials credentials, String command) {
        SSHClient client = new SSHClient(config.join());
        Result<Program> started = PrivateKeys.load(client, credentials)
                .then(key -> KnownHosts.parse(credentials, target.login())
                        .then(hosts -> login(client, target, key, hosts, command)));
        return started.failure()
                .filter(problem -> problem.reason() == Reason.SECRET_INVALID)
                .map(problem -> Result.<Program>failed(
                        problem.reason(), "Secret " + target.secretName() + " " + problem.message() + "."))
                .orElse(started);
    }

    private static Result<Program> login(
            SSHClient client, HostTarget target, KeyPair key, KnownHosts hosts, String command) {
        HostTarget.Login login = target.login();
        ClosableSocketFactory sockets = new ClosableSocketFactory();
        client.setSocketFactory(sockets);
        client.addHostKeyVerifier(hosts);
        try (Deadline deadline = new Deadline(LOGIN_LIMIT, sockets::close)) {
            try {
                client.connect(login.address(), login.port().number());
                client.authPublickey(login.user(), new KeyPairWrapper(key));
                Session session = client.startSession();
                return Result.ok(new SshProcess(client, session.exec(command), sockets::close));
            } catch (IOException | RuntimeException e) {
                boolean refused = e instanceof UserAuthException && client.isConnected() && !deadline.passed();
                sockets.close();
                if (hosts.refusedFingerprint().isPresent()) {
                    return Result.failed(
                            Reason.HOST_KEY_MISMATCH,
                            login.address() + " showed the key "
                                    + hosts.refusedFingerprint().get() + ", which known_hosts in Secret "
                                    + target.secretName()
                                    + " does not trust, so nothing was sent. If the host has new keys, check"
                                    + " that fingerprint on its console and update the Secret.");
                }
                if (refused) {
                    return Result.failed(
                            Reason.AUTHENTICATION_FAILED,
                            login + " refused the key " + PublicKeys.fingerprint(key.getPublic()) + " in Secret "
                                    + target.secretName() + ". " + adviceOnRefusal(login.user())
                                    + " To skip the back-off, change the annotation edgegateway.dev/reconcile-at.");
                }
                String cause = deadline.passed()
                        ? "no answer within " + LOGIN_LIMIT.toSeconds() + " s"
                        : e instanceof UnknownHostException
                                ? "the name does not resolve"
                                : e instanceof UserAuthException
                                        ? "the connection closed"
                                        : requireNonNullElse(
                                                e.getMessage(), e.getClass().getSimpleName());
                return Result.failed(
                        Reason.HOST_UNREACHABLE,
                        "cannot log in to " + login + ": " + cause + ". Check the address, sshd and the firewall.");
            }
        }
    }

    /** A host that was prepared to do without root must not be talked into giving root the key. */
    private static String adviceOnRefusal(String user) {
        return switch (user) {
            case "root" ->
                "If the host was prepared with host-setup, leave root as it is and set `user: edgegateway`"
                        + " in spec.hosts. Otherwise add the key to root's authorized_keys.";
            case "edgegateway" -> "Run the script of host-setup on the host, made with this key's .pub file.";
            default -> "Add it to that user's authorized_keys.";
        };
    }
}
