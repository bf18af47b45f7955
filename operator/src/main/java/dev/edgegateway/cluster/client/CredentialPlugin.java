package dev.edgegateway.cluster.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.Cluster;
import io.fabric8.kubernetes.api.model.ExecConfig;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * Runs a kubeconfig's {@code exec} program as kubectl does. The client's own way sets no KUBERNETES_EXEC_INFO, gives the
 * program no terminal, and takes its stderr for part of the answer.
 */
final class CredentialPlugin {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration DEFAULT_LIFETIME = Duration.ofMinutes(10);

    private final ExecConfig exec;
    private final ProcessBuilder program;
    private JsonNode credential = JSON.missingNode();
    private Instant expiry = Instant.MIN;

    /** @param kubeconfig the file that names the program, which a relative path starts from */
    CredentialPlugin(ExecConfig exec, Path kubeconfig, Cluster cluster, Config config) throws IOException {
        this.exec = exec;
        String command = requireNonNullElse(exec.getCommand(), "");
        program = new ProcessBuilder(
                command.contains("/") ? kubeconfig.resolveSibling(command).toString() : command);
        program.command().addAll(exec.getArgs());
        exec.getEnv()
                .forEach(variable ->
                        program.environment().put(variable.getName(), requireNonNullElse(variable.getValue(), "")));
        boolean interactive = "Always".equals(exec.getInteractiveMode())
                || (!"Never".equals(exec.getInteractiveMode()) && hasTerminal());
        ObjectNode request =
                JSON.createObjectNode().put("apiVersion", exec.getApiVersion()).put("kind", "ExecCredential");
        request.withObject("/spec").put("interactive", interactive);
        if (Boolean.TRUE.equals(exec.getProvideClusterInfo())) {
            request.withObject("/spec").set("cluster", describe(cluster, config));
        }
        program.environment().put("KUBERNETES_EXEC_INFO", request.toString());
        program.redirectError(ProcessBuilder.Redirect.INHERIT)
                .redirectInput(interactive ? ProcessBuilder.Redirect.INHERIT : ProcessBuilder.Redirect.PIPE);
    }

    @SuppressWarnings("SystemConsoleNull") // Its remedy needs Java 22.
    private static boolean hasTerminal() {
        return System.console() != null;
    }

    private static ObjectNode describe(Cluster cluster, Config config) throws IOException {
        ObjectNode described = JSON.valueToTree(cluster);
        described.remove("extensions");
        if (described.remove("certificate-authority") != null) {
            described.put(
                    "certificate-authority-data",
                    Base64.getEncoder().encodeToString(Files.readAllBytes(Path.of(config.getCaCertFile()))));
        }
        cluster.getExtensions().stream()
                .filter(extension -> "client.authentication.k8s.io/exec".equals(extension.getName()))
                .forEach(extension -> described.set("config", JSON.valueToTree(extension.getExtension())));
        return described;
    }

    /** Gives a field of the credential, such as its token. The program runs again once that has expired. */
    synchronized @Nullable String get(String field) {
        if (Instant.now().isAfter(expiry)) {
            credential = run();
            String until = credential.path("expirationTimestamp").textValue();
            expiry = until == null
                    ? Instant.now().plus(DEFAULT_LIFETIME)
                    : OffsetDateTime.parse(until).toInstant();
        }
        String value = credential.path(field).asText("");
        return value.isEmpty() ? null : value;
    }

    private JsonNode run() {
        try {
            Process process = program.start();
            process.getOutputStream().close();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            if (process.waitFor() != 0) {
                throw failure("exited with " + process.exitValue());
            }
            JsonNode status = ApiServer.parse(output).path("status");
            if (!status.hasNonNull("token") && !status.hasNonNull("clientKeyData")) {
                throw failure("printed no ExecCredential with a token or a certificate");
            }
            return status;
        } catch (IOException e) {
            String hint = requireNonNullElse(exec.getInstallHint(), "").replaceAll("\\s+", " ");
            throw failure(("cannot be run: " + e.getMessage() + ". " + hint).strip());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw failure("was interrupted");
        }
    }

    private KubernetesClientException failure(String what) {
        return new KubernetesClientException("the credential plugin " + exec.getCommand() + " " + what);
    }
}
