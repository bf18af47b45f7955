apiVersion: v2
name: edgegateway
description: A Kubernetes operator that runs HAProxy in front of a self-hosted cluster
type: application
version: 0.2.0
appVersion: "0.2.0"
kubeVersion: ">=1.29.0-0"
keywords: [haproxy, proxmox, edge, load-balancer]
