apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata: {name: proxmox}
spec:
  hosts:
    - name: pve
      address: 172.16.16.1
      secretName: pve-ssh
      bindAddresses: [203.0.113.7, "2001:db8::7"]
      publicAddresses: [203.0.113.7]
  http: {port: 8080, targetPort: 31080, proxyProtocol: V1, acmeFromAnywhere: true}
  https: {port: 8443, targetPort: 31443, proxyProtocol: V2}
  workers: {balance: RoundRobin}
  kubeApi: {bindAddresses: [172.16.16.1], allowedSources: [172.16.16.0/24]}
  ingress: {classNames: [haproxy], publishAddress: true}
  gatewayApi:
    gateways: [{namespace: shop, name: public}]
  tenants:
    - namespaceSelector: {matchLabels: {team: shop}}
      domains: [example.com, .example.com]
    - namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: blog}}
      domains: [.example.org]
  routes:
    - name: nas
      domains: [nas.example.com]
      servers: [{name: nas, address: 172.16.16.50}]
      allowedSources: [198.51.100.0/24]
  tcp:
    - {name: git, port: 2222, targetPort: 30022, pool: Workers, allowedSources: ["2001:db8:1::/48"]}
    - {name: mail, port: 25, servers: [{name: mx, address: 172.16.16.60}], proxyProtocol: V1}
  allowedSources: [0.0.0.0/0, "2001:db8::/32"]
  deniedSources: [192.0.2.0/24]
  connectionsPerSecond: 50
  trustedProxies: [198.51.100.0/28]
  stats: {enabled: true}
  timeouts: {connect: 2s, client: 1m30s, tunnel: 12h}
  maxConnections: 4000
  extraConfig: |
    listen proxmox_ui
        bind 127.0.0.1:8007
        server ui 127.0.0.1:8006
---
apiVersion: v1
kind: Namespace
metadata: {name: shop, labels: {team: shop}}
---
apiVersion: edgegateway.dev/v1alpha1
kind: AllowedDomain
metadata: {name: shop, namespace: shop}
spec:
  domains: [Example.COM., bücher.example.com, "*.dev.example.com", nas.example.com, shop.example.org]
---
apiVersion: edgegateway.dev/v1alpha1
kind: AllowedDomain
metadata: {name: feeds, namespace: blog}
spec: {domains: [feeds.example.org], plainHttp: true}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata: {name: web, namespace: shop}
spec: {ingressClassName: haproxy, rules: [{host: www.example.com}]}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata: {name: admin, namespace: shop, annotations: {edgegateway.dev/expose: "false"}}
spec: {ingressClassName: haproxy, rules: [{host: admin.example.com}]}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata: {name: solver, namespace: shop, labels: {acme.cert-manager.io/http01-solver: "true"}}
spec: {rules: [{host: new.example.com}]}
---
apiVersion: gateway.networking.k8s.io/v1
kind: Gateway
metadata: {name: public, namespace: shop}
spec:
  gatewayClassName: haproxy
  listeners:
    - {name: https, port: 443, protocol: HTTPS, hostname: "*.example.com"}
    - {name: tls, port: 8443, protocol: TLS}
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata: {name: api, namespace: shop}
spec: {parentRefs: [{name: public}], hostnames: [api.example.com]}
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata: {name: pending, namespace: shop, uid: 5d1f0a52-0c57-4b6e-9d53-7c1a3e1b9f10}
spec: {parentRefs: [{name: public}], hostnames: [pending.example.com]}
---
apiVersion: gateway.networking.k8s.io/v1
kind: GRPCRoute
metadata: {name: rpc, namespace: shop}
spec: {parentRefs: [{name: public}], hostnames: ["*.rpc.example.com"]}
---
apiVersion: gateway.networking.k8s.io/v1alpha2
kind: TLSRoute
metadata: {name: db, namespace: shop}
spec: {parentRefs: [{name: public}], hostnames: [db.example.com]}
