package dev.edgegateway.bench;

import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;

/** A client of the names that do not change: on a kept connection, on new ones, and on the TLS port. It never retries. */
final class Bystander implements AutoCloseable {
    record Count(int requests, int failures) {}

    private final Future<Count> count;
    private volatile boolean stopping;

    Bystander(Site site) throws IOException, GeneralSecurityException {
        List<String> names = Site.names(0, Sizes.NAMES);
        String hello = ClientHello.of(names.get(0));
        count = Lanes.background(() -> {
            int requests = 0;
            int failures = 0;
            try (Probe kept = site.probe()) {
                for (int round = 0; !stopping; round++) {
                    String name = names.get(round % names.size());
                    List<Boolean> served = List.of(
                            kept.ask(name) == Probe.Outcome.SERVED,
                            isServed(site, site.httpPort(), Probe.request(name, Probe.CHALLENGE)),
                            isServed(site, site.httpsPort(), hello.replace(names.get(0), name)));
                    requests += served.size();
                    failures += Collections.frequency(served, false);
                    Thread.sleep(1);
                }
            }
            return new Count(requests, failures);
        });
    }

    Count stop() throws InterruptedException, ExecutionException {
        close();
        return count.get();
    }

    @Override
    public void close() {
        stopping = true;
    }

    private static boolean isServed(Site site, int port, String request) {
        try (Wire wire = new Wire(new Socket(site.host().address(), port))) {
            wire.send(request);
            Wire.Answer answer = wire.receive();
            return port == site.httpsPort() ? answer.status() == Backends.ANSWER_TO_HELLO : answer.isFromBackend();
        } catch (IOException e) {
            return false;
        }
    }
}
