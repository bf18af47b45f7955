# A load balancer for the Kubernetes API and nothing else.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pve
spec:
  hosts:
    - {name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh}
  http: {enabled: false}
  https: {enabled: false}
  kubeApi:
    bindAddresses: [172.16.16.1]
    allowedSources: [172.16.16.0/24]
