apiVersion: source.toolkit.fluxcd.io/v1
kind: GitRepository
metadata:
  name: edgegateway
  namespace: flux-system
spec:
  url: https://git.example.com/you/edgegateway.git
  ref: {branch: main}
  interval: 1m
---
apiVersion: helm.toolkit.fluxcd.io/v2
kind: HelmRelease
metadata:
  name: edgegateway
  namespace: flux-system
spec:
  releaseName: edgegateway
  targetNamespace: edgegateway
  interval: 10m
  install: {createNamespace: true}
  chart:
    spec:
      chart: helm/edgegateway
      # By default Flux would take a change of the chart only when its version changes.
      reconcileStrategy: Revision
      sourceRef: {kind: GitRepository, name: edgegateway}
  values:
    image:
      repository: registry.example.com/edgegateway
---
apiVersion: kustomize.toolkit.fluxcd.io/v1
kind: Kustomization
metadata:
  name: gateway
  namespace: flux-system
spec:
  sourceRef: {kind: GitRepository, name: edgegateway}
  path: examples/gateway
  interval: 10m
  # The first try may come before the chart's CRDs.
  retryInterval: 20s
  prune: true
  # Flux reads the gateway's conditions as they are.
  wait: true
  timeout: 5m
