# Two hosts, of which keepalived gives one the address 192.168.1.10. See docs/guides/two-hosts.md.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pair
spec:
  hosts:
    - name: edge-1
      # The host's own address. The operator must reach each host, whichever has the floating one.
      address: 192.168.1.11
      user: edgegateway
      secretName: edge-1-ssh
      bindAddresses: [192.168.1.10]
      floatingAddresses: [192.168.1.10]
      # The address of the router, which forwards its ports to the floating address.
      publicAddresses: [203.0.113.1]
    - name: edge-2
      address: 192.168.1.12
      user: edgegateway
      secretName: edge-2-ssh
      bindAddresses: [192.168.1.10]
      floatingAddresses: [192.168.1.10]
      publicAddresses: [203.0.113.1]
  services:
    ports: ["19132", "25565"]
  kubeApi:
    bindAddresses: [127.0.0.1, 192.168.1.10]
