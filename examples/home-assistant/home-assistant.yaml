# HTTPS for a machine outside the cluster that speaks only HTTP. See docs/guides/plain-http-machine.md.
apiVersion: v1
kind: Service
metadata:
  name: home-assistant
spec:
  # With no selector, the Service leads to the address in the EndpointSlice below.
  ports:
    - {name: http, port: 80}
---
apiVersion: discovery.k8s.io/v1
kind: EndpointSlice
metadata:
  name: home-assistant
  labels:
    kubernetes.io/service-name: home-assistant
addressType: IPv4
ports:
  - {name: http, port: 8123}
endpoints:
  - addresses: [192.168.1.20]
    conditions: {ready: true}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: home-assistant
  annotations:
    # "true" opens it to the internet.
    edgegateway.dev/expose: lan
    cert-manager.io/cluster-issuer: letsencrypt-production
spec:
  ingressClassName: traefik
  tls:
    - hosts: [ha.example.com]
      secretName: home-assistant-tls
  rules:
    - host: ha.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: home-assistant
                port: {name: http}
