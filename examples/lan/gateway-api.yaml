# A Gateway for the Traefik of traefik.yaml beside this file. See docs/guides/lan-only.md.
apiVersion: gateway.networking.k8s.io/v1
kind: GatewayClass
metadata:
  name: lan
  labels:
    # Each Traefik picks its GatewayClasses by this label.
    audience: lan
spec:
  controllerName: traefik.io/gateway-controller
---
apiVersion: gateway.networking.k8s.io/v1
kind: Gateway
metadata:
  name: lan
  namespace: traefik
spec:
  gatewayClassName: lan
  listeners:
    - name: websecure
      protocol: HTTPS
      port: 8443
      tls:
        mode: Terminate
        certificateRefs:
          - {group: "", kind: Secret, name: example-com}
      allowedRoutes:
        namespaces: {from: All}
