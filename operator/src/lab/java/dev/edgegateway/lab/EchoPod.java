package dev.edgegateway.lab;

/** A web server in a {@link RealCluster}, behind the Service echo on port 80. It answers as a {@link Backend} does. */
public final class EchoPod {
    private static final String MANIFESTS = """
            apiVersion: v1
            kind: ConfigMap
            metadata: {name: echo}
            data:
              index.cgi: |
                #!/bin/sh
                printf 'Content-Type: text/plain\\r\\nX-Backend: echo\\r\\n\\r\\n'
                echo "$REQUEST_METHOD $REQUEST_URI HTTP/1.1"
                echo "X-Forwarded-For: $HTTP_X_FORWARDED_FOR"
                echo "X-Real-IP: $HTTP_X_REAL_IP"
            ---
            apiVersion: apps/v1
            kind: Deployment
            metadata: {name: echo}
            spec:
              selector: {matchLabels: {app: echo}}
              template:
                metadata: {labels: {app: echo}}
                spec:
                  terminationGracePeriodSeconds: 1
                  containers:
                    - name: echo
                      image: lab/busybox:1
                      command: [httpd, -f, -p, "8080", -h, /www]
                      volumeMounts: [{name: cgi, mountPath: /www/cgi-bin}]
                      readinessProbe: {tcpSocket: {port: 8080}, periodSeconds: 1, failureThreshold: 60}
                  volumes: [{name: cgi, configMap: {name: echo, defaultMode: 493}}]
            ---
            apiVersion: v1
            kind: Service
            metadata: {name: echo}
            spec:
              selector: {app: echo}
              ports: [{name: http, port: 80, targetPort: 8080}]
            """;

    private EchoPod() {}

    /** In the namespace default. */
    public static void start(RealCluster cluster) {
        cluster.apply(MANIFESTS);
        cluster.awaitRollout("default", "deployment/echo");
    }
}
