# A gateway with a template of its own. Put the template into the operator's namespace first:
#   kubectl -n edgegateway create configmap haproxy-template --from-file=haproxy.cfg.tftpl
# To see the config without a cluster:
#   edgegateway render -f gateway.yaml --template haproxy.cfg.tftpl
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pve
spec:
  hosts:
    - {name: pve, address: 172.16.16.1, secretName: pve-ssh}
  template:
    configMapName: haproxy-template
    vars:
      idle_timeout: 50s
    expressions:
      masters: "[for n in control_planes : {hostname = n.name, ip = n.ip}]"
