# A second Traefik for the IngressClass lan, behind an edge at 172.16.16.1. See docs/guides/lan-only.md.
# It shares the namespace, the account and the plugin of examples/traefik/traefik.yaml, which explains the settings.
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: traefik-lan
  namespace: traefik
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: traefik-lan
  template:
    metadata:
      labels:
        app.kubernetes.io/name: traefik-lan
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
            - --providers.kubernetesIngress.ingressClass=lan
            - --entryPoints.web.address=:8000
            - --entryPoints.web.forwardedHeaders.trustedIPs=172.16.16.1/32
            - --entryPoints.web.proxyProtocol.trustedIPs=172.16.16.1/32
            - --entryPoints.websecure.proxyProtocol.trustedIPs=172.16.16.1/32
            - --entryPoints.websecure.address=:8443
            - --entryPoints.websecure.http.tls=true
            - --experimental.localPlugins.hostcheck.moduleName=hostcheck
            - --experimental.abortOnPluginFailure=true
            - --providers.file.filename=/plugins-local/src/hostcheck/middleware.yaml
            - --entryPoints.websecure.http.middlewares=hostcheck@file
            - --global.checkNewVersion=false
          volumeMounts:
            - {name: hostcheck, mountPath: /plugins-local/src/hostcheck, readOnly: true}
          readinessProbe:
            tcpSocket: {port: 8443}
            periodSeconds: 2
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
---
apiVersion: v1
kind: Service
metadata:
  name: traefik-lan
  namespace: traefik
spec:
  type: NodePort
  externalTrafficPolicy: Local
  selector:
    app.kubernetes.io/name: traefik-lan
  ports:
    - {name: web, port: 80, targetPort: 8000, nodePort: 31080}
    - {name: websecure, port: 443, targetPort: 8443, nodePort: 31443}
---
apiVersion: networking.k8s.io/v1
kind: IngressClass
metadata:
  name: lan
spec:
  controller: traefik.io/ingress-controller
