# Values for the chart traefik from https://traefik.github.io/charts, behind an edge at 172.16.16.1.
deployment:
  kind: DaemonSet

service:
  spec:
    type: NodePort
    # Otherwise kube-proxy replaces the edge's address with a Node's, which Traefik does not trust.
    externalTrafficPolicy: Local

ports:
  web:
    # The edge replaces X-Forwarded-For on port 80, so it can be believed there, and only there.
    forwardedHeaders:
      trustedIPs: [172.16.16.1/32]
    proxyProtocol:
      trustedIPs: [172.16.16.1/32]
  websecure:
    http:
      middlewares: [hostcheck@file]
    proxyProtocol:
      trustedIPs: [172.16.16.1/32]

# The edge sees only the SNI, so this plugin answers 421 to a request for any other name.
experimental:
  abortOnPluginFailure: true
  localPlugins:
    hostcheck:
      moduleName: hostcheck
      mountPath: /plugins-local/src/hostcheck
      type: inlinePlugin
      source:
        .traefik.yml: |
          displayName: Host check
          summary: Refuses a request whose Host differs from the SNI.
          type: middleware
          import: hostcheck
          testData: {}
        hostcheck.go: |
          package hostcheck

          import (
            "context"
            "net/http"
            "strings"
          )

          type Config struct{}

          func CreateConfig() *Config { return &Config{} }

          func New(_ context.Context, next http.Handler, _ *Config, _ string) (http.Handler, error) {
            return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
              host := strings.TrimSuffix(strings.Split(r.Host, ":")[0], ".")
              if r.TLS != nil && !strings.EqualFold(host, r.TLS.ServerName) {
                http.Error(w, "The Host differs from the SNI.", http.StatusMisdirectedRequest)
                return
              }
              next.ServeHTTP(w, r)
            }), nil
          }

providers:
  file:
    enabled: true
    content:
      http:
        middlewares:
          hostcheck:
            plugin:
              hostcheck: {}
  kubernetesIngress:
    # A NodePort Service has no address, and Traefik would write that over the one that the operator publishes.
    publishedService:
      enabled: false
