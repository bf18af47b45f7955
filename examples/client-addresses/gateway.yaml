# Goes with values.yaml. That controller expects the header on both ports or on neither.
# Read docs/guides/client-addresses.md before applying either to an edge that is in use.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pve
spec:
  hosts:
    - {name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh}
  http: {proxyProtocol: V2}
  https: {proxyProtocol: V2}
