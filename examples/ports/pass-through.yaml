# The ingress controller decides everything: every name goes to it, and the edge redirects nothing.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pve
spec:
  hosts:
    - {name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh}
  unknownNames: Forward
  http: {redirect: false}
  workers: {balance: Source}
  stats: {enabled: true}
