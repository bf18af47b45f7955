package dev.edgegateway.cli.explain;

import java.security.cert.X509Certificate;
import org.jspecify.annotations.Nullable;

/** How one request to one address ended. */
public sealed interface RequestOutcome {
    /** This machine has no way to such an address, as to IPv6 on many networks. */
    record NoRoute() implements RequestOutcome {}

    record NoConnection(String cause) implements RequestOutcome {}

    /** The connection was accepted, and ended before a certificate or an answer came. */
    record Dropped(String cause) implements RequestOutcome {}

    /** @param cause why this machine does not trust the certificate for the name */
    record Distrusted(X509Certificate certificate, String cause) implements RequestOutcome {}

    /**
     * @param certificate null without TLS
     * @param status 0 if the handshake went through but no HTTP answer came
     */
    record Answered(@Nullable X509Certificate certificate, int status) implements RequestOutcome {}
}
