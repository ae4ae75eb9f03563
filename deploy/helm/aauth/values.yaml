# docs/kubernetes.md explains these, and ../example.yaml is a whole deployment.

image:
  # Required. A party's image is PREFIX/PARTY:TAG, from `make images IMAGE_PREFIX=PREFIX`.
  prefix: ""
  tag: ""
  pullPolicy: IfNotPresent
  # Names of Secrets.
  pullSecrets: []

# Keys for every party's --config file, such as trusted-proxies and allow-networks.
settings: {}

# A ConfigMap with CA certificates to trust besides the public ones.
caRoots:
  configMap: ""
  key: ca.crt

# How long a stopping pod goes on serving, while the Ingress controller forgets it.
shutdownDelaySeconds: 10

# Set each to null on a platform that chooses the ids itself.
podSecurityContext:
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532

ingress:
  enabled: true
  className: ""
  annotations: {}

# Each list holds the peers of a NetworkPolicy: namespaceSelector, podSelector or ipBlock.
networkPolicy:
  enabled: true
  # Required: the Ingress controller. Only it may call the parties, and they call each other through it.
  proxy: []
  # The ports on which its pods take HTTPS.
  proxyPorts: [443, 8443]
  # Required.
  postgres: []
  postgresPorts: [5432]
  # Who may read the metrics. With none, nobody may.
  monitoring: []
  dns:
    - namespaceSelector:
        matchLabels: {kubernetes.io/metadata.name: kube-system}
      podSelector:
        matchLabels: {k8s-app: kube-dns}
  # Allow port 443 at public addresses, where other people's parties keep their keys.
  publicHTTPS: true

# Needs the Prometheus Operator.
serviceMonitor:
  enabled: false
  labels: {}

agentprovider: &party
  enabled: false
  # Required, and never to be changed: the party is https://HOST.
  # The gateway has none, since each of its resources names an issuer.
  host: ""
  # Required: a Secret with the keys database-url and secret. All of it is mounted at /etc/aauth/secrets.
  existingSecret: ""
  # Other settings that are keys of that Secret, such as oidc-client-secret or previous-secrets.
  secretSettings: []
  migration:
    # Another Secret, with the key migration-database-url. Only an init container is given it.
    existingSecret: ""
    # More flags for its migrate command.
    args: []
  # Keys of the --config file. Each replaces the shared one, or the chart's own choice.
  settings: {}
  # Files to put beside it, by name: Cedar rules, or OpenAPI descriptions.
  files: {}
  # The Secret with the Ingress's certificate. The default is RELEASE-PARTY-tls.
  tlsSecret: ""
  # More egress rules for its NetworkPolicy, as for an upstream or a private Keycloak.
  egress: []
  replicas: 2
  disruptionBudget:
    enabled: true
    maxUnavailable: 1
  resources:
    requests: {cpu: 100m, memory: 128Mi}
    limits: {memory: 512Mi}
  # Such as HTTPS_PROXY and OTEL_EXPORTER_OTLP_ENDPOINT, written as in a container.
  env: []
  podAnnotations: {}
  podLabels: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}

personserver: *party

accessserver: *party

gateway: *party
