package dev.edgegateway.cluster.client;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Problem;
import io.fabric8.kubernetes.api.model.NamedContext;
import io.fabric8.kubernetes.api.model.Status;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.net.URISyntaxException;
import java.security.GeneralSecurityException;
import java.util.Collection;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes the client of the operator and of the commands, from a kubeconfig or a Pod's account. */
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

    /**
     * Makes the client of a command, which repeats a request that fails.
     *
     * @param advice what to do if there is no kubeconfig
     */
    public static KubernetesClient connect(@Nullable String context, String advice) throws BadInput {
        Config config = load(context, advice);
        config.setRequestRetryBackoffLimit(3);
        return client(config);
    }

    /**
     * Gives the settings with which kubectl would connect. A client with them sends each request once.
     *
     * @param advice what to do if there is no kubeconfig
     */
    public static Config load(@Nullable String context, String advice) throws BadInput {
        return load(Config.getKubeconfigFilenames(), context, advice);
    }

    static Config load(Collection<String> paths, @Nullable String context, String advice) throws BadInput {
        Config config;
        try {
            config = KubectlSettings.load(paths, context)
                    .orElseThrow(() -> new BadInput("found no kubeconfig with a current context. " + advice));
        } catch (IOException | GeneralSecurityException | URISyntaxException | RuntimeException e) {
            throw unusable(e);
        }
        // A NAT may forget any connection. Over HTTP/1.1 a request that times out closes its own, and by then the idle
        // ones have expired too. Over HTTP/2 every request would go on using the one that is silent.
        System.setProperty("jdk.httpclient.keepalive.timeout", "10");
        config.setHttp2Disable(true);
        config.setRequestRetryBackoffLimit(0);
        config.setRequestTimeout(60_000);
        return config;
    }

    public static KubernetesClient client(Config config) throws BadInput {
        // By default the client loads the class of every kind that it knows.
        return client(config, new KubernetesSerialization(new ObjectMapper(), false));
    }

    public static KubernetesClient client(Config config, KubernetesSerialization kinds) throws BadInput {
        // The client needs this class for a watch that fails.
        kinds.registerKubernetesResource(Status.class);
        try {
            return new KubernetesClientBuilder()
                    .withConfig(config)
                    .withKubernetesSerialization(kinds)
                    .build();
        } catch (RuntimeException e) {
            throw unusable(e);
        }
    }

    public static BadInput unusable(Exception failure) {
        // The client wraps what it cannot read in an exception that says only that an error has occurred.
        boolean isWrapper = String.valueOf(failure.getMessage()).startsWith("An error has occurred");
        String words = isWrapper ? String.valueOf(failure.getCause()) : String.valueOf(failure.getMessage());
        return new BadInput(
                "the kubeconfig cannot be used: " + words.lines().findFirst().orElse(""));
    }

    /** Gives the namespace of the kubeconfig's context, or else that of the ServiceAccount whose token it holds. */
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

    /** Checks a name before it goes into the paths of requests. */
    public static String checkedNamespace(String name) throws BadInput {
        if (!name.matches("[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?")) {
            throw new BadInput(Problem.quote(name) + " is not the name of a namespace");
        }
        return name;
    }
}
