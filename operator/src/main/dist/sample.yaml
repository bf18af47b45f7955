# The launcher has this read once, to learn which classes a command loads.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata: {name: sample}
spec:
  hosts:
    - {name: host, address: 192.0.2.1, secretName: host}
---
apiVersion: edgegateway.dev/v1alpha1
kind: AllowedDomain
metadata: {name: blog, namespace: default}
spec:
  domains: ["*.example.org"]
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata: {name: shop, namespace: default}
spec:
  rules:
    - host: shop.example.com
---
apiVersion: v1
kind: Node
metadata:
  name: node
  labels: {node-role.kubernetes.io/control-plane: ""}
status:
  addresses:
    - {type: InternalIP, address: 192.0.2.10}
