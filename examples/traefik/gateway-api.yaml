# Needs the Gateway API CRDs, and Traefik's provider for them. See docs/guides/traefik.md.
apiVersion: gateway.networking.k8s.io/v1
kind: GatewayClass
metadata:
  name: traefik
spec:
  controllerName: traefik.io/gateway-controller
---
apiVersion: gateway.networking.k8s.io/v1
kind: Gateway
metadata:
  name: public
  namespace: traefik
spec:
  gatewayClassName: traefik
  # A listener has the port of Traefik's entry point, not the port that clients use.
  listeners:
    - name: web
      protocol: HTTP
      port: 8000
      allowedRoutes:
        namespaces: {from: All}
    - name: websecure
      protocol: HTTPS
      port: 8443
      tls:
        mode: Terminate
        certificateRefs:
          - {group: "", kind: Secret, name: example-com}
      allowedRoutes:
        namespaces: {from: All}
