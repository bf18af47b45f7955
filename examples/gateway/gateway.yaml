# The whole edge: ports 80 and 443 go to the workers' NodePorts 30080 and 30443 for every name that an Ingress has, and
# 127.0.0.1:6443 on the host goes to the control planes. The Secret is described in docs/reference/secret.md.
apiVersion: edgegateway.dev/v1alpha1
kind: EdgeGateway
metadata:
  name: pve
spec:
  hosts:
    - name: pve
      # The host as the cluster's pods reach it, usually its address on the VMs' bridge.
      address: 172.16.16.1
      # The account that host-setup and init make. Leave it out only if the key is root's.
      user: edgegateway
      secretName: pve-ssh
