package dev.edgegateway.cluster.client;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Problem;
import io.fabric8.kubernetes.api.model.NamedContext;
import io.fabric8.kubernetes.api.model.Status;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.internal.SSLUtils;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** Makes clients from a kubeconfig. */
public final class Kubeconfig {
    private Kubeconfig() {}

    public interface Work<T> {
        T with(KubernetesClient client) throws BadInput;
    }

    /** @param advice what to do if there is no kubeconfig */
    public static <T> T use(@Nullable String context, String advice, Work<T> work) throws BadInput {
        try (KubernetesClient client = connect(context, advice)) {
            return work.with(client);
        } catch (KubernetesClientException | IllegalArgumentException e) {
            throw unusable(e);
        }
    }

    /** @param advice what to do if there is no kubeconfig */
    public static KubernetesClient connect(@Nullable String context, String advice) throws BadInput {
        try {
            Config config = Config.autoConfigure(context);
            NamedContext current = config.getCurrentContext();
            // The client would fall back to another context without a word.
            if (context != null && (current == null || !current.getName().equals(context))) {
                throw new BadInput("the kubeconfig has no context " + Problem.quote(context));
            }
            if (current == null && System.getenv("KUBERNETES_SERVICE_HOST") == null) {
                throw new BadInput("found no kubeconfig with a current context. " + advice);
            }
            config.setRequestRetryBackoffLimit(3);
            config.setRequestTimeout(60_000);
            return client(config);
        } catch (RuntimeException e) {
            throw unusable(e);
        }
    }

    public static KubernetesClient client(Config config) {
        // By default the client loads the class of every kind that it knows. It needs this one for a watch that fails.
        KubernetesSerialization kinds = new KubernetesSerialization(new ObjectMapper(), false);
        kinds.registerKubernetesResource(Status.class);
        KubernetesClientBuilder client =
                new KubernetesClientBuilder().withConfig(config).withKubernetesSerialization(kinds);
        String name = requireNonNullElse(config.getTlsServerName(), "");
        if (!name.isEmpty() && !config.isTrustCerts()) {
            try {
                KeyManager[] keys = SSLUtils.keyManagers(config);
                TrustManager[] trust = {new NamedServer((X509TrustManager) SSLUtils.trustManagers(config)[0], name)};
                client.withHttpClientBuilderConsumer(http -> http.sslContext(keys, trust));
            } catch (GeneralSecurityException | IOException e) {
                throw KubernetesClientException.launderThrowable(e);
            }
        }
        return client.build();
    }

    public static BadInput unusable(RuntimeException cause) {
        return new BadInput("the kubeconfig cannot be used: "
                + String.valueOf(cause.getMessage()).lines().findFirst().orElse(""));
    }

    /** The namespace of the kubeconfig's context, or else that of the ServiceAccount whose token it holds. */
    public static String ownNamespace(KubernetesClient client) {
        NamedContext context = client.getConfiguration().getCurrentContext();
        String chosen =
                context == null ? client.getNamespace() : context.getContext().getNamespace();
        if (chosen != null && !chosen.isEmpty()) {
            return chosen;
        }
        try {
            String review = client.raw(
                    "/apis/authentication.k8s.io/v1/selfsubjectreviews",
                    "POST",
                    Map.of("apiVersion", "authentication.k8s.io/v1", "kind", "SelfSubjectReview"));
            Matcher account =
                    Pattern.compile("\"system:serviceaccount:([-a-z0-9]+):").matcher(String.valueOf(review));
            return account.find() ? account.group(1) : "default";
        } catch (KubernetesClientException e) {
            return "default";
        }
    }

    /** A name goes into the paths of requests. */
    public static String checkedNamespace(String name) throws BadInput {
        if (!name.matches("[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?")) {
            throw new BadInput(Problem.quote(name) + " is not the name of a namespace");
        }
        return name;
    }
}
