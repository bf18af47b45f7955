package dev.edgegateway.cluster.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.http.AsyncBody;
import io.fabric8.kubernetes.client.http.HttpClient;
import io.fabric8.kubernetes.client.http.HttpRequest;
import io.fabric8.kubernetes.client.http.HttpResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;

/** Plain requests, over the client's connections and with its credentials. Any thread may use it. */
public final class ApiServer {
    private static final ObjectMapper JSON =
            new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);
    private static final String METADATA_ONLY =
            "application/json;as=PartialObjectMetadata;g=meta.k8s.io;v=v1,application/json";
    private static final int MAX_STATUS = 65_536;

    private final HttpClient http;
    private final String url;

    public ApiServer(KubernetesClient client) {
        // That interceptor keeps a copy of each body, even while it logs nothing.
        http = client.getHttpClient()
                .newBuilder()
                .addOrReplaceInterceptor("HttpLogging", null)
                .build();
        url = client.getMasterUrl().toString();
    }

    public String url() {
        return url;
    }

    /** The path of a group's version, such as /api/v1 or /apis/networking.k8s.io/v1. */
    public static String root(String apiVersion) {
        return (apiVersion.contains("/") ? "/apis/" : "/api/") + apiVersion;
    }

    /**
     * Gives the body of a GET as it arrives.
     *
     * @param patience the longest silence, before the answer and within it
     */
    public InputStream open(String path, Duration patience) throws IOException {
        Body body = new Body(patience);
        HttpResponse<AsyncBody> response;
        try {
            response = http.consumeBytes(request(path, patience).build(), (buffers, source) -> body.arrived(buffers))
                    .get();
        } catch (ExecutionException | RuntimeException e) {
            throw ApiFailure.of(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
        body.readFrom(response.body());
        if (response.isSuccessful()) {
            return body;
        }
        try (body) {
            throw ApiFailure.answered(response, parse(new String(body.readNBytes(MAX_STATUS), UTF_8)));
        }
    }

    /** Empty if there is nothing at the path. */
    public Optional<String> get(String path, Duration patience) throws IOException {
        try (InputStream body = open(path, patience)) {
            return Optional.of(new String(body.readAllBytes(), UTF_8));
        } catch (ApiFailure e) {
            if (e.isNotFound()) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Gives the object's new resource version. It always completes, and {@link ApiFailure#of} explains a failure. */
    public CompletableFuture<String> send(Write write, Duration patience) {
        try {
            HttpRequest request = request(write.path(), patience)
                    .header("Accept", METADATA_ONLY)
                    .method(write.method(), write.contentType(), JSON.writeValueAsString(write.body()))
                    .build();
            return http.sendAsync(request, String.class)
                    // The request's own timeout ends with the headers.
                    .orTimeout(patience.plusSeconds(1).toMillis(), TimeUnit.MILLISECONDS)
                    .thenCompose(ApiServer::resourceVersion);
        } catch (JsonProcessingException | RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private static CompletableFuture<String> resourceVersion(HttpResponse<String> response) {
        JsonNode body = parse(response.body());
        return response.isSuccessful()
                ? CompletableFuture.completedFuture(
                        body.at("/metadata/resourceVersion").asText())
                : CompletableFuture.failedFuture(ApiFailure.answered(response, body));
    }

    private HttpRequest.Builder request(String path, Duration patience) {
        return http.newHttpRequestBuilder()
                .uri(url.replaceFirst("/$", "") + path)
                .timeout(patience.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** A proxy in between may answer with anything. */
    public static JsonNode parse(String text) {
        try {
            return JSON.readTree(text);
        } catch (JsonProcessingException e) {
            return MissingNode.getInstance();
        }
    }
}
