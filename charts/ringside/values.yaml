# The image of the operator, and of every Job that names none.
image:
  # Required: where you pushed the image built from the project's Dockerfile.
  repository: ''
  # The chart's appVersion if empty.
  tag: ''
  pullPolicy: IfNotPresent

# For the operator's pod. A Job names its own, since a Secret serves only its namespace.
imagePullSecrets: []

# The folders that a Job may give as spec.shuffle.hostPath.
allowedHostPaths: []

clusterDomain: cluster.local

# debug, info, warn or error.
logLevel: info

crds:
  # Whether this release installs and upgrades the CRDs. Uninstalling keeps them, and with them every Job and ring.
  install: true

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
