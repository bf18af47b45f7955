# Traefik on every worker, behind an edge at 172.16.16.1. With Traefik's own chart, use values.yaml instead.
apiVersion: v1
kind: Namespace
metadata:
  name: traefik
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: traefik
  namespace: traefik
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: traefik
rules:
  - apiGroups: [""]
    resources: [configmaps, namespaces, nodes, secrets, services]
    verbs: [get, list, watch]
  - apiGroups: [discovery.k8s.io]
    resources: [endpointslices]
    verbs: [list, watch]
  - apiGroups: [networking.k8s.io]
    resources: [ingressclasses, ingresses]
    verbs: [get, list, watch]
  # The rest is for Gateway API.
  - apiGroups: [gateway.networking.k8s.io]
    resources: ["*"]
    verbs: [get, list, watch]
  - apiGroups: [gateway.networking.k8s.io]
    resources: ["*/status"]
    verbs: [update]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: traefik
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: traefik}
subjects:
  - {kind: ServiceAccount, name: traefik, namespace: traefik}
---
# A plugin that answers 421 to a request whose Host differs from the SNI. Traefik reads it at its start.
apiVersion: v1
kind: ConfigMap
metadata:
  name: hostcheck
  namespace: traefik
data:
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
  middleware.yaml: |
    http:
      middlewares:
        hostcheck:
          plugin:
            hostcheck: {}
---
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: traefik
  namespace: traefik
  labels:
    app.kubernetes.io/name: traefik
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: traefik
  updateStrategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: traefik
    spec:
      serviceAccountName: traefik
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        seccompProfile: {type: RuntimeDefault}
      volumes:
        - {name: hostcheck, configMap: {name: hostcheck}}
      containers:
        - name: traefik
          image: traefik:v3.7
          args:
            - --entryPoints.web.address=:8000
            # The edge replaces X-Forwarded-For on port 80, so it can be believed there, and only there.
            - --entryPoints.web.forwardedHeaders.trustedIPs=172.16.16.1/32
            # With these, each port takes connections from the edge with a PROXY header or without one.
            - --entryPoints.web.proxyProtocol.trustedIPs=172.16.16.1/32
            - --entryPoints.websecure.proxyProtocol.trustedIPs=172.16.16.1/32
            - --entryPoints.websecure.address=:8443
            - --entryPoints.websecure.http.tls=true
            # The edge sees only the SNI, so Traefik must refuse a request for any other name.
            - --experimental.localPlugins.hostcheck.moduleName=hostcheck
            - --experimental.abortOnPluginFailure=true
            - --providers.file.filename=/plugins-local/src/hostcheck/middleware.yaml
            - --entryPoints.websecure.http.middlewares=hostcheck@file
            - --entryPoints.traefik.address=:8080
            - --ping=true
            - --providers.kubernetesIngress=true
            - --global.checkNewVersion=false
          ports:
            - {name: web, containerPort: 8000}
            - {name: websecure, containerPort: 8443}
          volumeMounts:
            - {name: hostcheck, mountPath: /plugins-local/src/hostcheck, readOnly: true}
          readinessProbe:
            httpGet: {path: /ping, port: 8080}
            periodSeconds: 2
            timeoutSeconds: 5
          resources:
            requests: {cpu: 50m, memory: 64Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
---
apiVersion: v1
kind: Service
metadata:
  name: traefik
  namespace: traefik
  labels:
    # edgegateway init finds the Service by this label.
    app.kubernetes.io/name: traefik
spec:
  type: NodePort
  # Otherwise kube-proxy replaces the edge's address with a Node's, which Traefik does not trust.
  externalTrafficPolicy: Local
  selector:
    app.kubernetes.io/name: traefik
  ports:
    - {name: web, port: 80, targetPort: web}
    - {name: websecure, port: 443, targetPort: websecure}
---
apiVersion: networking.k8s.io/v1
kind: IngressClass
metadata:
  name: traefik
  annotations:
    ingressclass.kubernetes.io/is-default-class: "true"
spec:
  controller: traefik.io/ingress-controller
