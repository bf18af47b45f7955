# Names that machines outside the cluster serve.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pve
spec:
  hosts:
    - {name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh}
  routes:
    - name: nas
      domains: [nas.example.com]
      servers: [{name: nas, address: 172.16.16.20}]
      http: {targetPort: 5000}
      https: {targetPort: 5001}

    # The host's own web interface, for one office.
    - name: proxmox-ui
      domains: [pve.example.com]
      servers: [{name: pve, address: 127.0.0.1}]
      http: {enabled: false}
      https: {targetPort: 8006}
      allowedSources: [198.51.100.0/24]

    # A second cluster, by the NodePorts of its ingress controller.
    - name: staging
      domains: [.staging.example.com]
      servers:
        - {name: worker-1, address: 172.16.17.11}
        - {name: worker-2, address: 172.16.17.12}
      http: {targetPort: 30080}
      https: {targetPort: 30443}
