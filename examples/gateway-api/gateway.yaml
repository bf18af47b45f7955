# Routes that the Gateway infra/public has accepted admit their hostnames.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pve
spec:
  hosts:
    - {name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh}
  gatewayApi:
    gateways:
      - {namespace: infra, name: public}
