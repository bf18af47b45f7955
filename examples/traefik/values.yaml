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
    proxyProtocol:
      trustedIPs: [172.16.16.1/32]

providers:
  kubernetesIngress:
    # A NodePort Service has no address, and Traefik would write that over the one that the operator publishes.
    publishedService:
      enabled: false
