# PostgreSQL behind a Service with nodePort 30432, open to one office.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pve
spec:
  hosts:
    - {name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh}
  tcp:
    - name: postgres
      port: 5432
      targetPort: 30432
      pool: Workers
      allowedSources: [198.51.100.0/24, "2001:db8:1::/48"]
