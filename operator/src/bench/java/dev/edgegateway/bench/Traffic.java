package dev.edgegateway.bench;

import java.io.IOException;
import java.security.GeneralSecurityException;

/** The kinds of load that wrk makes. */
enum Traffic {
    REDIRECTED("Requests/s on 80, redirected"),
    FORWARDED("Requests/s on 80, forwarded"),
    TLS_FORWARDED("New TLS connections/s on 443, forwarded"),
    DENIED("Requests/s on 80, misses"),
    TLS_CLOSED("New TLS connections/s on 443, misses");

    private final String title;

    Traffic(String title) {
        this.title = title;
    }

    String title() {
        return title;
    }

    boolean isTls() {
        return this == TLS_FORWARDED || this == TLS_CLOSED;
    }

    boolean isMiss() {
        return this == DENIED || this == TLS_CLOSED;
    }

    String request(String name) throws IOException, GeneralSecurityException {
        return isTls() ? ClientHello.of(name) : Probe.request(name, this == FORWARDED ? Probe.CHALLENGE : "/");
    }
}
