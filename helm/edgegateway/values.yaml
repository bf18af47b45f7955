image:
  # No image is published. Build one, push it to your registry, and name it here.
  repository: edgegateway
  # Default: the chart's appVersion.
  tag: ""
  # Such as sha256:... It wins over the tag.
  digest: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

# One replica works, and the others stand by. Traffic does not depend on any of them.
replicaCount: 1
# How long a standby waits for a leader that died without releasing the Lease. A leader that cannot reach the API
# server works on for two thirds of this, and then exits.
leaseSeconds: 15
# Created only with more than one replica.
podDisruptionBudget:
  enabled: true

crds:
  # They are upgraded with the chart, and stay after an uninstall.
  install: true

rbac:
  # Whoever has the admin or edit role in a namespace may write its AllowedDomains, and view may read them.
  aggregateToUserRoles: true

logs:
  # text or json
  format: text
  verbose: false

metrics:
  # Serves /metrics, and the probes.
  port: 8080
# These two need the Prometheus Operator's CRDs. Give them the labels that your Prometheus selects.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}
prometheusRule:
  enabled: false
  labels: {}

# The heap, and with it the room for objects, grows with the memory limit. A CPU limit would only slow the start.
resources:
  requests:
    cpu: 50m
    memory: 192Mi
  limits:
    memory: 512Mi

extraEnv: []
podAnnotations: {}
podLabels: {}
priorityClassName: ""
nodeSelector: {}
tolerations: []
# Default: replicas prefer different Nodes.
affinity: {}
