package dev.edgegateway.cluster.client;

import static java.util.Objects.requireNonNullElse;

import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;
import javax.net.ssl.X509TrustManager;

/**
 * Trusts a server whose certificate is for a kubeconfig's tls-server-name, whatever address it is reached at. The JDK's
 * HTTP client cannot be told that name. It has to be in the certificate letter by letter, and no wildcard stands for it.
 */
public final class NamedServer extends X509ExtendedTrustManager {
    private static final Set<Object> DNS_NAME_OR_IP_ADDRESS = Set.of(2, 7);

    private final X509TrustManager authorities;
    private final String name;

    /** @param authorities checks the chain of certificates */
    public NamedServer(X509TrustManager authorities, String name) {
        this.authorities = authorities;
        this.name = name;
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        authorities.checkServerTrusted(chain, authType);
        Collection<List<?>> names = requireNonNullElse(chain[0].getSubjectAlternativeNames(), List.of());
        if (names.stream()
                .noneMatch(entry -> DNS_NAME_OR_IP_ADDRESS.contains(entry.get(0))
                        && name.equalsIgnoreCase(String.valueOf(entry.get(1))))) {
            throw new CertificateException("its certificate is not for the kubeconfig's tls-server-name " + name);
        }
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType, Socket socket)
            throws CertificateException {
        checkServerTrusted(chain, authType);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
            throws CertificateException {
        checkServerTrusted(chain, authType);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        throw new CertificateException("it trusts no client");
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType, Socket socket)
            throws CertificateException {
        checkClientTrusted(chain, authType);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
            throws CertificateException {
        checkClientTrusted(chain, authType);
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return authorities.getAcceptedIssuers();
    }
}
