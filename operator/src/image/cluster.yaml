# The objects that the operator finds in its training run, by the last part of their kind's path.
namespaces:
  - metadata: {name: kube-system}
  - metadata: {name: default}
nodes:
  - metadata: {name: node, labels: {node-role.kubernetes.io/control-plane: ""}}
    spec: {podCIDR: 10.244.0.0/24}
    status:
      addresses: [{type: InternalIP, address: 127.0.1.1}]
      conditions: [{type: Ready, status: "True"}]
ingresses:
  - metadata: {name: shop, namespace: default}
    spec:
      ingressClassName: traefik
      tls: [{hosts: [shop.example.com], secretName: shop}]
      rules:
        - host: shop.example.com
          http: {paths: [{path: /, pathType: Prefix, backend: {service: {name: shop, port: {number: 80}}}}]}
    status: {loadBalancer: {}}
alloweddomains:
  - metadata: {name: blog, namespace: default}
    spec: {domains: ["*.example.org"]}
secrets:
  - metadata: {name: host, namespace: edgegateway}
    data: {ssh-privatekey: $PRIVATE_KEY, known_hosts: $KNOWN_HOSTS}
edgegateways:
  - metadata: {name: training}
    spec:
      # Nothing binds these ports, but the operator checks that they are free.
      http: {port: 61080}
      https: {port: 61443}
      kubeApi: {port: 61444, targetPort: 6443}
      hosts:
        - name: host
          address: 127.0.0.1
          port: $SSH_PORT
          user: training
          secretName: host
          bindAddresses: [127.0.0.1]
          paths: {configDir: $FOLDER/etc, runDir: $FOLDER/run, haproxy: $FOLDER/haproxy}
    status: {observedGeneration: -1}
