# Each team keeps to its own names. A namespace that no entry matches admits none.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pve
spec:
  hosts:
    - {name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh}
  tenants:
    - namespaceSelector:
        matchLabels: {team: shop}
      domains: [shop.example.com, .shop.example.com]

    # Kubernetes sets this label itself, so it suits clusters where teams may edit their namespaces.
    - namespaceSelector:
        matchLabels: {kubernetes.io/metadata.name: blog}
      domains: [blog.example.com]

    # Anyone may publish a preview.
    - namespaceSelector: {}
      domains: ["*.preview.example.com"]
