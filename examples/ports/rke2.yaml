# A fixed registration address for RKE2. Add 172.16.16.1 to tls-san on every server, and give
# joining nodes "server: https://172.16.16.1:9345".
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pve
spec:
  hosts:
    - {name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh}
  kubeApi:
    bindAddresses: [127.0.0.1, 172.16.16.1]
  tcp:
    - name: rke2-supervisor
      port: 9345
      pool: ControlPlanes
      bindAddresses: [172.16.16.1]
