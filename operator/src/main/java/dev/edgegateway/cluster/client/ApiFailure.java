package dev.edgegateway.cluster.client;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.http.HttpResponse;
import java.io.IOException;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.concurrent.TimeoutException;

/** A request that failed. Its message is one phrase, fit for a status or a log. */
public final class ApiFailure extends IOException {
    private static final long serialVersionUID = 1L;
    private static final int UNANSWERED = 0;
    private static final int UNREACHABLE = -1;
    private static final int MAX_WORDS = 500;

    private static final int TOO_MANY_REQUESTS = 429;
    private static final int UNPROCESSABLE = 422;

    /** The API server asks for at most 32 s. The bound keeps a proxy's mistake from stopping all writes for hours. */
    private static final int MAX_WAIT_SECONDS = 120;

    private final int code;
    private final int waitSeconds;
    private final String words;

    private ApiFailure(int code, String words) {
        this(code, words, 0);
    }

    private ApiFailure(int code, String words, int waitSeconds) {
        this.code = code;
        this.waitSeconds = Math.min(Math.max(waitSeconds, code == TOO_MANY_REQUESTS ? 1 : 0), MAX_WAIT_SECONDS);
        this.words = words.substring(0, Math.min(words.length(), MAX_WORDS)).replaceFirst("\\.$", "");
    }

    public static ApiFailure because(String words) {
        return new ApiFailure(UNANSWERED, words);
    }

    /** @param status the Status object that came with the code, or a missing node */
    public static ApiFailure answered(int code, JsonNode status) {
        return new ApiFailure(code, (code + " " + status.path("message").asText("")).strip());
    }

    static ApiFailure answered(HttpResponse<?> response, JsonNode status) {
        String wait = String.valueOf(response.header("Retry-After"));
        // The API server also sends the header with other codes, where it concerns only that one request.
        boolean overloaded =
                response.code() == TOO_MANY_REQUESTS || response.code() == HttpURLConnection.HTTP_UNAVAILABLE;
        return new ApiFailure(
                response.code(),
                answered(response.code(), status).words,
                overloaded && wait.matches("\\d{1,9}") ? Integer.parseInt(wait) : 0);
    }

    /** Finds the cause under the clients' generic wrappers. The commonest causes have no message of their own. */
    public static ApiFailure of(Throwable failure) {
        ApiFailure found = because(failure.getClass().getSimpleName());
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof ApiFailure known) {
                return known;
            } else if (cause instanceof KubernetesClientException refusal && refusal.getCode() > 0) {
                String words =
                        refusal.getStatus() == null ? "" : refusal.getStatus().getMessage();
                return new ApiFailure(refusal.getCode(), (refusal.getCode() + " " + words).strip());
            } else if (cause instanceof UnresolvedAddressException) {
                return new ApiFailure(UNREACHABLE, "its name does not resolve");
            } else if (cause instanceof ConnectException || cause instanceof HttpConnectTimeoutException) {
                found = new ApiFailure(UNREACHABLE, "cannot connect");
            } else if (cause instanceof TimeoutException || cause instanceof HttpTimeoutException) {
                return timeout();
            } else if (cause.getMessage() != null && !found.isUnreachable()) {
                found = because(cause.getMessage());
            }
        }
        return found;
    }

    static ApiFailure timeout() {
        return because("no answer in time");
    }

    /** The HTTP status, or a number below 1 if there was no answer. */
    public int code() {
        return code;
    }

    /** How long an overloaded API server asks its clients to wait. It is zero for any other failure. */
    public Duration retryAfter() {
        return Duration.ofSeconds(waitSeconds);
    }

    /** Whether authorisation, admission or validation turned the request down. */
    public boolean isRefusal() {
        return isForbidden() || code == HttpURLConnection.HTTP_BAD_REQUEST || code == UNPROCESSABLE;
    }

    public boolean isUnreachable() {
        return code == UNREACHABLE;
    }

    public boolean isForbidden() {
        return code == HttpURLConnection.HTTP_FORBIDDEN;
    }

    public boolean isNotFound() {
        return code == HttpURLConnection.HTTP_NOT_FOUND;
    }

    public boolean isConflict() {
        return code == HttpURLConnection.HTTP_CONFLICT;
    }

    @Override
    public String getMessage() {
        return words;
    }
}
