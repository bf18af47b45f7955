package dev.edgegateway.cluster.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Problem;
import io.fabric8.kubernetes.api.model.AuthInfo;
import io.fabric8.kubernetes.api.model.Cluster;
import io.fabric8.kubernetes.api.model.NamedAuthInfo;
import io.fabric8.kubernetes.api.model.NamedCluster;
import io.fabric8.kubernetes.api.model.NamedContext;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.internal.KubeConfigUtils;
import io.fabric8.kubernetes.client.internal.SSLUtils;
import io.fabric8.kubernetes.client.utils.Utils;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Loads the client's settings with its own loader, and adds what kubectl reads and that loader gets wrong or ignores. */
final class KubectlSettings {
    private KubectlSettings() {}

    /** Empty if there is neither a kubeconfig with a current context nor a Pod's account. */
    static Optional<Config> load(Collection<String> paths, @Nullable String context)
            throws BadInput, IOException, GeneralSecurityException, URISyntaxException {
        List<io.fabric8.kubernetes.api.model.Config> files = paths.stream()
                .map(File::new)
                .filter(file -> file.isFile() && file.length() > 0)
                .map(KubeConfigUtils::parseConfig)
                .toList();
        Optional<String> chosen = Optional.ofNullable(context)
                .or(() -> files.stream()
                        .map(file -> requireNonNullElse(file.getCurrentContext(), ""))
                        .filter(name -> !name.isEmpty())
                        .findFirst());
        if (chosen.isPresent()) {
            return Optional.of(fromFiles(files, chosen.get()));
        }
        if (System.getenv("KUBERNETES_SERVICE_HOST") == null) {
            return Optional.empty();
        }
        Config pod = Config.autoConfigure(null);
        route(pod, null);
        return Optional.of(pod);
    }

    private static Config fromFiles(List<io.fabric8.kubernetes.api.model.Config> files, String name)
            throws BadInput, IOException, GeneralSecurityException, URISyntaxException {
        NamedContext context = files.stream()
                .flatMap(file -> file.getContexts().stream())
                .filter(named -> name.equals(named.getName()) && named.getContext() != null)
                .findFirst()
                .orElseThrow(() -> new BadInput("the kubeconfig has no context " + Problem.quote(name)));
        Cluster cluster = files.stream()
                .flatMap(file -> file.getClusters().stream())
                .filter(named ->
                        named.getName().equals(context.getContext().getCluster()) && named.getCluster() != null)
                .map(NamedCluster::getCluster)
                .filter(found -> Utils.isNotNullOrEmpty(found.getServer()))
                .findFirst()
                .orElseThrow(() -> new BadInput("the kubeconfig has no server for the context " + Problem.quote(name)));
        AuthInfo user = files.stream()
                .flatMap(file -> file.getUsers().stream())
                .filter(named -> named.getName().equals(context.getContext().getUser()) && named.getUser() != null)
                .map(NamedAuthInfo::getUser)
                .findFirst()
                .orElseGet(AuthInfo::new);
        if (!cluster.getServer().contains("://")) {
            // The loader would try TLS, and then send the credentials without it.
            boolean secure = cluster.getCertificateAuthority() != null
                    || cluster.getCertificateAuthorityData() != null
                    || Boolean.TRUE.equals(cluster.getInsecureSkipTlsVerify());
            cluster.setServer((secure ? "https://" : "http://") + cluster.getServer());
        }

        Config config = Config.empty();
        if (user.getExec() != null) {
            // With a provider of tokens, the loader leaves the plugin alone.
            config.setOauthTokenProvider(user::getToken);
        }
        KubeConfigUtils.merge(config, name, files.toArray(io.fabric8.kubernetes.api.model.Config[]::new));
        authenticate(config, user, cluster);
        impersonate(config, user);
        route(config, cluster.getProxyUrl());
        return config;
    }

    private static void authenticate(Config config, AuthInfo user, Cluster cluster) throws IOException {
        File source = KubeConfigUtils.getFileWithNamedAuthInfo(config.getCurrentContext());
        boolean hasCredentials = Utils.isNotNullOrEmpty(user.getToken())
                || Utils.isNotNullOrEmpty(user.getClientCertificate())
                || Utils.isNotNullOrEmpty(user.getClientCertificateData());
        if (Utils.isNotNullOrEmpty(user.getTokenFile())) {
            Path file = source.toPath().resolveSibling(user.getTokenFile());
            config.setAutoOAuthToken(readToken(file));
            config.setOauthTokenProvider(() -> readToken(file));
        } else if (user.getExec() != null && !hasCredentials) {
            CredentialPlugin plugin =
                    new CredentialPlugin(user.getExec(), source.toPath().toAbsolutePath(), cluster, config);
            config.setOauthTokenProvider(() -> plugin.get("token"));
            config.setClientCertData(plugin.get("clientCertificateData"));
            config.setClientKeyData(plugin.get("clientKeyData"));
        }
        // The loader takes every key in PKCS #8 for RSA, and a plugin's key too.
        try {
            SSLUtils.keyManagers(config);
        } catch (GeneralSecurityException | IOException | RuntimeException notRsa) {
            config.setClientKeyAlgo("EC");
        }
    }

    private static String readToken(Path file) {
        try {
            return Files.readString(file).strip();
        } catch (IOException e) {
            throw new KubernetesClientException("its tokenFile cannot be read: " + e);
        }
    }

    private static void impersonate(Config config, AuthInfo user) throws BadInput {
        boolean hasUid = Utils.isNotNullOrEmpty(user.getAsUid());
        if (Utils.isNullOrEmpty(user.getAs())) {
            if (hasUid
                    || !user.getAsGroups().isEmpty()
                    || !user.getAsUserExtra().isEmpty()) {
                throw new BadInput("the kubeconfig has as-groups, as-uid or as-user-extra, but no user in as");
            }
            return;
        }
        config.setImpersonateUsername(user.getAs());
        config.setImpersonateGroups(user.getAsGroups().toArray(String[]::new));
        config.setImpersonateExtras(user.getAsUserExtra().entrySet().stream()
                .collect(toMap(extra -> URLEncoder.encode(extra.getKey(), UTF_8), Map.Entry::getValue)));
        config.setCustomHeaders(hasUid ? Map.of("Impersonate-Uid", user.getAsUid()) : Map.of());
    }

    /** Sends the connections through a {@link Tunnel} if there is a proxy or a tls-server-name. */
    private static void route(Config config, @Nullable String proxyUrl)
            throws BadInput, IOException, GeneralSecurityException, URISyntaxException {
        URI server = new URI(config.getMasterUrl());
        Optional<URI> proxy = ProxyChoice.of(server, proxyUrl, System.getenv());
        String name = config.getTlsServerName();
        String tunnel = proxy.isEmpty() && Utils.isNullOrEmpty(name)
                ? null
                : new Tunnel(
                                server,
                                proxy.orElse(null),
                                SSLUtils.sslContext(config).getSocketFactory())
                        .start();
        config.setHttpProxy(tunnel);
        config.setHttpsProxy(tunnel);
        config.setNoProxy(new String[0]);
        if (Utils.isNotNullOrEmpty(name)) {
            config.setMasterUrl(
                    new URI(server.getScheme(), null, name, server.getPort(), server.getPath(), null, null).toString());
            config.setTlsServerName(null);
        }
    }
}
