package dev.edgegateway.privacy;

import java.util.Set;

/** What came of a {@link Request}. */
public sealed interface Answer {
    /**
     * The controller read the request. Two equal answers probably have the same author.
     *
     * @param status 0 if it closed the connection without a word
     * @param headerNames in lower case
     */
    record Http(int status, Set<String> headerNames) implements Answer {
        boolean refuses() {
            return status == 0 || status == 403 || status == 421;
        }
    }

    /** The controller turned down the TLS handshake. */
    record NoHandshake() implements Answer {}

    /** The request or its answer did not get through. */
    record Lost(String cause) implements Answer {}
}
