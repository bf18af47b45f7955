package dev.edgegateway.cluster.client;

import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses the proxy for an API server as kubectl does. The client reads other variables, and by other rules. */
final class ProxyChoice {
    private static final Set<String> SCHEMES = Set.of("http", "https", "socks5", "socks5h");

    private ProxyChoice() {}

    /** @param proxyUrl the kubeconfig's, which counts whatever the environment says */
    static Optional<URI> of(URI server, @Nullable String proxyUrl, Map<String, String> environment) throws BadInput {
        String chosen = proxyUrl == null || proxyUrl.isEmpty() ? fromEnvironment(server, environment) : proxyUrl;
        if (chosen.isEmpty()) {
            return Optional.empty();
        }
        // The message does not quote the URL, which may hold a password.
        BadInput refusal = new BadInput("the proxy for " + server + " is not an http, https or socks5 URL");
        try {
            URI proxy = new URI(chosen.contains("://") ? chosen : "http://" + chosen);
            if (proxy.getHost() == null || !SCHEMES.contains(proxy.getScheme())) {
                throw refusal;
            }
            return Optional.of(proxy);
        } catch (URISyntaxException e) {
            throw refusal;
        }
    }

    static int port(URI url) {
        if (url.getPort() > 0) {
            return url.getPort();
        }
        return switch (url.getScheme()) {
            case "http" -> 80;
            case "https" -> 443;
            default -> 1080;
        };
    }

    private static String fromEnvironment(URI server, Map<String, String> environment) {
        String host = String.valueOf(server.getHost()).toLowerCase(Locale.ROOT);
        Optional<IpAddress> address = IpAddress.parse(host.replaceAll("[\\[\\]]", ""));
        boolean direct = host.equals("localhost")
                || address.filter(IpAddress::isLoopback).isPresent()
                || Stream.of(variable("no_proxy", environment)
                                .toLowerCase(Locale.ROOT)
                                .split(","))
                        .map(entry -> entry.strip().replaceFirst(":" + port(server) + "$", ""))
                        .anyMatch(entry -> entry.equals("*")
                                || entry.equals(host)
                                || address.map(literal -> covers(entry, literal))
                                        .orElseGet(() -> host.endsWith(entry.replaceFirst("^(\\*?\\.)?", "."))));
        return direct ? "" : variable(server.getScheme() + "_proxy", environment);
    }

    private static boolean covers(String entry, IpAddress address) {
        try {
            Cidr range = Cidr.parseLeniently(entry);
            return range.equals(Cidr.parseLeniently(address + "/" + range.prefix()));
        } catch (InvalidValue notSuchARange) {
            return false;
        }
    }

    private static String variable(String name, Map<String, String> environment) {
        String upperCase = environment.getOrDefault(name.toUpperCase(Locale.ROOT), "");
        return upperCase.isEmpty() ? environment.getOrDefault(name, "") : upperCase;
    }
}
