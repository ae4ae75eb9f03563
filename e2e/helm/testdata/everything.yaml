# Laid over example.yaml, this turns on all that the example leaves off.
image:
  pullSecrets: [pull]
caRoots: {configMap: roots, key: corp.pem}
shutdownDelaySeconds: 45
podSecurityContext: {runAsUser: 1000680000, runAsGroup: null, fsGroup: null}
networkPolicy:
  publicHTTPS: false
  monitoring:
    - podSelector:
        matchLabels: {app: prometheus}
serviceMonitor:
  enabled: true
  labels: {release: prometheus}
personserver:
  replicas: 5
  secretSettings: [previous-secrets, database-direct-url]
  migration:
    existingSecret: personserver-owner
    args: [--shortest-audit-retention=24h]
  tlsSecret: wildcard
  disruptionBudget: {maxUnavailable: 40%}
  env:
    - {name: NO_PROXY, value: .example.com}
  podAnnotations: {team: "1"}
  podLabels: {team: "true"}
  nodeSelector: {pool: identity}
  tolerations:
    - {key: identity, operator: Exists}
  affinity:
    nodeAffinity:
      requiredDuringSchedulingIgnoredDuringExecution:
        nodeSelectorTerms:
          - matchExpressions:
              - {key: kubernetes.io/arch, operator: In, values: [amd64]}
