image:
  # Build docker/Dockerfile and push it to a registry that the cluster can reach.
  repository: larder
  # Empty is the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# More than one needs both database.url and s3.endpoint.
replicas: 1

# Registries to fall back on, between commas, or none: --set upstream=$(npm config get registry)
upstream: ""
# Empty is the ingress's address, or else what each request says.
publicUrl: ""
anonymous: true
# Addresses or CIDR ranges of the ingress controller, whose word on a client's address is believed.
trustedProxies: []
log:
  access: false
  format: json

# The chart makes no Secret. Each of these names one that exists; an empty name leaves it unset.
# Without this one, the first start prints a generated password in the pod's log.
adminPassword: {secret: "", key: password}
# LARDER_SECRET, which encrypts stored credentials and keys.
encryptionKey: {secret: "", key: key}

database:
  # Like jdbc:postgresql://db.example.test:5432/larder. Empty runs PostgreSQL inside the pod.
  url: ""
  user: larder
  password: {secret: "", key: password}
  pool: 20

s3:
  # Empty keeps tarballs on the pod's volume.
  endpoint: ""
  bucket: ""
  region: ""
  redirect: false
  # Without keys, Larder uses the credentials of the pod's service account or machine.
  accessKey: {secret: "", key: access-key}
  secretKey: {secret: "", key: secret-key}

# The content of larder.yaml, for all other settings. ${NAME} reads a variable from extraEnv.
config: {}
extraEnv: []
extraVolumes: []
extraVolumeMounts: []

# Used while the database or the tarballs are in the pod. It outlives helm uninstall.
persistence:
  size: 50Gi
  storageClass: ""
  existingClaim: ""
# Otherwise each pod has a scratch disk, which must hold cache.tarballs, cache.documents and uploads.
scratchSize: 20Gi

resources:
  requests: {cpu: 500m, memory: 1Gi}
  limits: {memory: 1Gi}

serviceAccountName: ""
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}

service:
  type: ClusterIP
  port: 80

ingress:
  enabled: false
  className: ""
  host: ""
  # A Secret of type kubernetes.io/tls. Empty serves plain HTTP.
  tlsSecret: ""
  # Larder enforces its own limits as a body arrives. These are for the two nginx controllers.
  annotations:
    nginx.ingress.kubernetes.io/proxy-body-size: "0"
    nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-read-timeout: "600"
    nginx.ingress.kubernetes.io/proxy-send-timeout: "600"
    nginx.org/client-max-body-size: "0"
    nginx.org/proxy-read-timeout: 600s

# Made only when there can be several pods.
disruptionBudget:
  enabled: true
  maxUnavailable: 1

autoscaling:
  enabled: false
  minReplicas: 2
  maxReplicas: 6
  cpuPercent: 70

serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}
  # Needed when anonymous is false. An admin's token also shows how much is stored.
  token: {secret: "", key: token}
