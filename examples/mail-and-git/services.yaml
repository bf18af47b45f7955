# A mail server and Git over SSH, which see their clients' addresses. See docs/guides/mail-and-git.md.
apiVersion: v1
kind: Service
metadata:
  name: mail
spec:
  type: LoadBalancer
  loadBalancerClass: edgegateway.dev/pve
  externalTrafficPolicy: Local
  selector:
    app: mail
  ports:
    - {name: smtp, port: 25}
    - {name: submissions, port: 465}
    - {name: imaps, port: 993}
---
apiVersion: v1
kind: Service
metadata:
  name: git
spec:
  type: LoadBalancer
  loadBalancerClass: edgegateway.dev/pve
  externalTrafficPolicy: Local
  selector:
    app: git
  ports:
    - {name: ssh, port: 2222, targetPort: 22}
