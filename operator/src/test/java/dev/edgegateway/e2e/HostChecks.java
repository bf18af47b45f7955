package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Wait;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Supplier;

/** What must hold on a loopback host whatever went wrong. */
final class HostChecks {
    /** Under the host's lock, so that it never sees the middle of a transaction. */
    private static final String INSPECT = """
            ask() { perl -MIO::Socket::UNIX -e 'alarm 20; $s = IO::Socket::UNIX->new("run/edgegateway.sock") or die; print $s "@ARGV\\n"; print <$s>' "$@"; }
            # A stopped worker is waited for before the lock is taken, since the operator needs the lock to wake it.
            ask show info >/dev/null 2>&1 || true
            exec 9<etc/edgegateway/.lock; flock 9
            hash=$(sed '$d' etc/haproxy.cfg | sha256sum | cut -c-12)
            echo "$hash-$(sha256sum <etc/domains.map | cut -c-12)"
            basename "$(readlink etc/edgegateway/current)"
            echo "$(ask show info | sed -n 's/^description: //p')-$(ask show map domains.map | cut -d' ' -f2- | grep . | LC_ALL=C sort | sha256sum | cut -c-12)"
            %s -c -q -f etc/haproxy.cfg
            """;

    private HostChecks() {}

    static LoopbackHost host(Debian release) {
        return builder(release).start();
    }

    /** Debian 12's HAProxy is whichever this machine has, so that those tests need no root. */
    static LoopbackHost.Builder builder(Debian release) {
        return release.haproxyVersion().startsWith("2.")
                ? LoopbackHost.builder()
                : LoopbackHost.builder().haproxyOf(release);
    }

    /** The files, their folder's name and the running process are one release, and it would start. Gives its revision. */
    static String assertWhole(LoopbackHost host) {
        List<String> revisions =
                host.exec(INSPECT.formatted(host.haproxy())).output().lines().toList();
        assertThat(revisions)
                .as("the revision by content, by folder and in the process")
                .hasSize(3)
                .containsOnly(revisions.get(0));
        return revisions.get(0);
    }

    static void assertNoFailure(Load load) {
        Load.Report report = load.stop();
        assertThat(report.requests()).isPositive();
        assertThat(report.failures()).isEmpty();
    }

    /** Each file with its inode and time of last change, so that any write shows but the claim of a new connection. */
    static String fingerprint(LoopbackHost host) {
        return host.exec("find etc ! -path etc/edgegateway ! -name writer -printf '%p %i %C@\\n' | sort")
                .output();
    }

    /** Returns once the operator has looked at every host anew. */
    static void resync(Edge edge) {
        String token = String.valueOf(System.nanoTime());
        edge.gateway().annotate("edgegateway.dev/reconcile-at", token);
        edge.gateway()
                .await(
                        "be resynced",
                        gateway -> gateway.at("/status/lastHandledReconcileAt")
                                .asText()
                                .equals(token));
    }

    /** Gives things that should not happen the time to happen. */
    static void holdsFor(Duration time, Callable<Boolean> condition) {
        Wait.patiently()
                .during(time)
                .atMost(time.plusSeconds(20))
                .failFast(() -> !condition.call())
                .until(condition);
    }

    static Edge serving(Edge.Builder builder, String domain) {
        Edge edge = builder.start();
        edge.ingress("first", domain);
        edge.awaitServed(domain);
        return edge;
    }

    static String awaitEvent(Edge edge, String reason, String text) {
        Supplier<Optional<String>> found = () -> edge.events().stream()
                .filter(event ->
                        event.getReason().equals(reason) && event.getMessage().contains(text))
                .map(event -> event.getMessage())
                .findFirst();
        Wait.until(
                "a " + reason + " Event with: " + text,
                () -> found.get().isPresent(),
                () -> edge.events().stream()
                        .map(event -> event.getMessage())
                        .toList()
                        .toString());
        return found.get().orElseThrow();
    }
}
