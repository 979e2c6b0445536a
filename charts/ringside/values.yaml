# The image of the operator, and of every Job that names none.
image:
  # Required: where you pushed the image built from the project's Dockerfile.
  repository: ''
  # The chart's appVersion if empty.
  tag: ''
  pullPolicy: IfNotPresent

spark:
  # Where you pushed the image built from images/spark. Without it, no Job can have `runtime: spark`, and the operator gets
  # none of the rights that those need. Needs Kubernetes 1.30. The pull policy is the one above.
  image:
    repository: ''
    # The chart's appVersion if empty.
    tag: ''

# For the operator's pod. A Job names its own, since a Secret serves only its namespace.
imagePullSecrets: []

# The namespaces to serve, which must exist. The operator gets no rights in any other. Empty: the whole cluster.
namespaces: []

# One copy works, and the others stand by.
replicas: 1

# The PriorityClass of the pods of a Job that names none.
jobPriority:
  create: true
  # Default: one made from the release's name. With create off and no name, such pods have no class.
  name: ''
  value: -1

# The folders that a Job may give as spec.shuffle.hostPath.
allowedHostPaths: []

clusterDomain: cluster.local

# debug, info, warn or error.
logLevel: info

crds:
  # Whether this release installs and upgrades the CRDs. Uninstalling keeps them, and with them every Job and ring.
  install: true

# For the Prometheus operator.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}

# The same for the drivers and executors of Jobs.
podMonitor:
  enabled: false
  interval: 15s
  labels: {}

# A PrometheusRule with alerts on spill, throttling, low locality and failed Jobs.
alerts:
  enabled: false
  labels: {}

# A ConfigMap with a dashboard, and the labels by which Grafana's sidecar finds it.
dashboard:
  enabled: false
  labels: { grafana_dashboard: '1' }

# Limits who can connect to the operator and to the pods of Jobs.
networkPolicy:
  enabled: false
  # Where to cover Jobs. Default: `namespaces`.
  jobNamespaces: []
  # The peers of a NetworkPolicy that may read metrics, such as [{namespaceSelector: {matchLabels: {team: monitoring}}}].
  metricsFrom: []

# A server of the web UI's pages for Jobs that have ended, from their event logs.
history:
  enabled: false
  # Required: a Secret whose key `token` a reader must give.
  tokenSecret: ''
  # Where the logs are: a claim and a folder in it, or with no claim a URL in S3 or HDFS.
  claimName: ''
  dir: ''
  # How to reach that store: settings, variables such as AWS_ACCESS_KEY_ID, or an account with a cloud identity.
  conf: {}
  envFrom: []
  serviceAccountName: ''
  resources:
    requests: { cpu: 50m, memory: 256Mi }
    limits: { memory: 1Gi }

resources:
  requests:
    cpu: 100m
    memory: 192Mi
  limits:
    memory: 512Mi

nodeSelector: {}
tolerations: []
affinity: {}
priorityClassName: ''
