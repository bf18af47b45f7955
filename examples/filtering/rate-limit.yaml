# Open to all but two ranges, with a limit for each client.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pve
spec:
  hosts:
    - {name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh}
  deniedSources: [203.0.113.0/24, "2001:db8:bad::/48"]
  connectionsPerSecond: 50
