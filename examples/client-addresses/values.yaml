# Helm values for haproxytech/kubernetes-ingress, to add to those of examples/ingress-controller/values.yaml.
controller:
  config:
    # The edge's address on the Nodes' network. Connections from it must begin with the header.
    proxy-protocol: 172.16.16.1/32
  service:
    # Otherwise kube-proxy replaces that address with a Node's.
    externalTrafficPolicy: Local
