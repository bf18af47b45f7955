# The Talos API for a workstation outside the NAT. Add the address that talosctl dials to machine.certSANs.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pve
spec:
  hosts:
    - {name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh}
  tcp:
    - name: talos
      port: 50000
      pool: ControlPlanes
      allowedSources: [198.51.100.7]
