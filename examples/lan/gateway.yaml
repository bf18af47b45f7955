# A second HAProxy on a host that already has a public gateway. See docs/guides/public-and-lan.md.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: lan
spec:
  hosts:
    - name: pve
      address: 172.16.16.1
      secretName: pve-root
      bindAddresses: [192.168.1.10]
      paths: {configDir: /etc/haproxy-lan, runDir: /run/haproxy-lan}
  # Linux takes a packet for the LAN address on any interface, so the address alone keeps nobody out.
  allowedSources: [192.168.1.0/24]
  ingress:
    classNames: [lan]
  http: {targetPort: 31080}
  https: {targetPort: 31443}
  kubeApi: {enabled: false}
