# Values for the chart kubernetes-ingress from https://haproxytech.github.io/helm-charts
controller:
  # A pod on every worker, so that each of the edge's servers answers by itself.
  kind: DaemonSet

  service:
    type: NodePort
    # A Node whose pod is down then fails the edge's check, and no connection takes a second hop.
    externalTrafficPolicy: Local
    # The gateway's http.targetPort and https.targetPort.
    nodePorts:
      http: 30080
      https: 30443
    # The edge forwards none of these, so they need no NodePort.
    enablePorts:
      quic: false
      stat: false
      admin: false

  # The edge forwards TCP only, so clients must not be offered HTTP/3.
  extraArgs:
    - --disable-quic
    # With the gateway's ingress.publishAddress, leave the status of Ingresses to the operator:
    # - --disable-ingress-status-update

  ingressClass: haproxy
  ingressClassResource:
    name: haproxy

  config:
    # The edge redirects. A second redirect here would undo the gateway's plain HTTP names.
    ssl-redirect: "false"
    # The edge sees only the SNI, so the controller must refuse a request for any other name.
    frontend-config-snippet: |
      http-request set-var(txn.asked) req.hdr(host),field(1,:),lower,rtrim(.)
      http-request deny deny_status 421 if { ssl_fc } !{ ssl_fc_sni,lower,strcmp(txn.asked) eq 0 }

  resources:
    requests:
      cpu: 100m
      memory: 256Mi
