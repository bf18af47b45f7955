package dev.edgegateway.bench;

import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Yaml;
import io.fabric8.kubernetes.client.internal.SSLUtils;
import java.io.IOException;
import java.net.URL;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;

/** One open connection to the API server, past its TLS handshake. */
final class Api implements AutoCloseable {
    static final String INGRESSES = "/apis/networking.k8s.io/v1/namespaces/default/ingresses";

    private static final String INGRESS = """
            {"apiVersion": "networking.k8s.io/v1", "kind": "Ingress",
             "metadata": {"name": "NAME", "labels": {"group": "GROUP"}},
             "spec": {"ingressClassName": "haproxy", "tls": [{"hosts": ["NAME"], "secretName": "NAME"}],
              "rules": [{"host": "NAME", "http": {"paths": [{"path": "/", "pathType": "Prefix",
               "backend": {"service": {"name": "web", "port": {"number": 30080}}}}]}}]}}""";

    private final Wire wire;
    private final String headers;

    Api(Cluster cluster) throws IOException, GeneralSecurityException {
        URL server = cluster.client().getMasterUrl();
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, SSLUtils.trustManagers(cluster.client().getConfiguration()), null);
        wire = new Wire(tls.getSocketFactory().createSocket(server.getHost(), server.getPort()));
        String token = Yaml.parse(Folders.read(cluster.kubeconfig()))
                .at("/users/0/user/token")
                .asText();
        headers = "Host: " + server.getAuthority() + "\r\nAuthorization: Bearer " + token + "\r\n";
        get("/version");
    }

    /** A request for an Ingress that is named after its one host. */
    String creation(String name, String group) {
        return request("POST", INGRESSES, INGRESS.replace("NAME", name).replace("GROUP", group));
    }

    String limitedCreation(String name, String sources) {
        String annotation = "\"annotations\": {\"" + Keys.ALLOWED_SOURCES + "\": \"" + sources + "\"}, \"labels\"";
        return request(
                "POST",
                INGRESSES,
                INGRESS.replace("NAME", name).replace("GROUP", "standing").replace("\"labels\"", annotation));
    }

    String allowedDomain(String name, List<String> domains) {
        Map<String, Object> object = Map.of(
                "apiVersion",
                "edgegateway.dev/v1alpha1",
                "kind",
                "AllowedDomain",
                "metadata",
                Map.of("name", name),
                "spec",
                Map.of("domains", domains));
        return request("POST", "/apis/edgegateway.dev/v1alpha1/namespaces/default/alloweddomains", Yaml.inline(object));
    }

    String service(int port, int nodePort) {
        return request("POST", "/api/v1/namespaces/default/services", """
        {"apiVersion": "v1", "kind": "Service", "metadata": {"name": "port-%1$d"}, "spec": {"type": "LoadBalancer",
         "loadBalancerClass": "edgegateway.dev/bench", "ports": [{"port": %1$d, "nodePort": %2$d}]}}""".formatted(port, nodePort));
    }

    String mergePatch(String path, String json) {
        return request("PATCH", path, json).replaceFirst("application/json", "application/merge-patch+json");
    }

    String removal(String name) {
        return request("DELETE", INGRESSES + "/" + name, "");
    }

    String removalOfGroup(String group) {
        return request("DELETE", INGRESSES + "?labelSelector=group%3D" + group, "");
    }

    void send(String request) throws IOException {
        wire.send(request);
    }

    /** The body of the answer to the last request, which must have succeeded. */
    String receive() throws IOException {
        Wire.Answer answer = wire.receive();
        if (answer.status() / 100 != 2) {
            throw new IOException("The API server answered " + answer.status() + ": " + answer.body());
        }
        return answer.body();
    }

    String call(String request) throws IOException {
        send(request);
        return receive();
    }

    String get(String path) throws IOException {
        return call(request("GET", path, ""));
    }

    /** Turns this connection into a watch of Ingresses from now on, with one event a line. */
    Wire watch() throws IOException {
        String version = Yaml.parse(get(INGRESSES + "?limit=1"))
                .at("/metadata/resourceVersion")
                .asText();
        // HTTP/1.0 has no chunks to take apart.
        send("GET " + INGRESSES + "?watch=true&resourceVersion=" + version + " HTTP/1.0\r\n" + headers + "\r\n");
        int status = wire.receiveHead().status();
        if (status != 200) {
            throw new IOException("The API server answered a watch with " + status);
        }
        return wire;
    }

    @Override
    public void close() throws IOException {
        wire.close();
    }

    private String request(String method, String path, String json) {
        return method + " " + path + " HTTP/1.1\r\n" + headers + "Content-Type: application/json\r\nContent-Length: "
                + json.length() + "\r\n\r\n" + json;
    }
}
