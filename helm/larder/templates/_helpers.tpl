{{- define "larder.name" -}}
{{- ternary .Release.Name (printf "%s-larder" .Release.Name) (contains "larder" .Release.Name) | trunc 63 | trimSuffix "-" -}}
{{- end }}

{{- define "larder.selector" -}}
app.kubernetes.io/name: larder
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "larder.metadata" -}}
name: {{ include "larder.name" . }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "larder.selector" . | nindent 2 }}
  app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
  app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{/* Not empty if the pod holds data that exists nowhere else. */}}
{{- define "larder.embedded" -}}
{{- if not (and .Values.database.url .Values.s3.endpoint) }}true{{ end -}}
{{- end }}

{{/* Not empty if there can be more than one pod. */}}
{{- define "larder.several" -}}
{{- if or .Values.autoscaling.enabled (gt (int .Values.replicas) 1) }}true{{ end -}}
{{- end }}

{{- define "larder.publicUrl" -}}
{{- if .Values.publicUrl -}}
{{ .Values.publicUrl | trimSuffix "/" }}
{{- else if .Values.ingress.enabled -}}
http{{ if .Values.ingress.tlsSecret }}s{{ end }}://{{ .Values.ingress.host }}
{{- end -}}
{{- end }}

{{- define "larder.check" -}}
{{- if and (include "larder.several" .) (include "larder.embedded" .) }}
{{- fail "Several replicas need shared storage; set database.url and s3.endpoint, or keep one replica." }}
{{- end }}
{{- if ne (empty .Values.s3.endpoint) (empty .Values.s3.bucket) }}
{{- fail "Set both s3.endpoint and s3.bucket, or neither." }}
{{- end }}
{{- if or (hasKey .Values.config "tls") (hasKey .Values.config "tls.certificate") }}
{{- fail "The chart's probes and service speak plain HTTP to the pods; use ingress.tlsSecret in place of config.tls." }}
{{- end }}
{{- if and .Values.serviceMonitor.enabled (not .Values.anonymous) (not .Values.serviceMonitor.token.secret) }}
{{- fail "With anonymous off, the metrics need a token; set serviceMonitor.token.secret." }}
{{- end }}
{{- end }}

{{- define "larder.env" -}}
{{- $values := dict
  "LARDER_CONFIG" (ternary "" "/etc/larder/larder.yaml" (empty .Values.config))
  "LARDER_UPSTREAM" .Values.upstream
  "LARDER_PUBLIC_URL" (include "larder.publicUrl" .)
  "LARDER_ANONYMOUS" (ternary "" "false" .Values.anonymous)
  "LARDER_TRUSTED_PROXIES" (join "," .Values.trustedProxies)
  "LARDER_LOG_ACCESS" .Values.log.access
  "LARDER_LOG_FORMAT" .Values.log.format }}
{{- $secrets := dict "LARDER_ADMIN_PASSWORD" .Values.adminPassword "LARDER_SECRET" .Values.encryptionKey }}
{{- with .Values.database }}{{ if .url }}
{{- $values = merge $values (dict "LARDER_DB_URL" .url "LARDER_DB_USER" .user "LARDER_DB_POOL" .pool) }}
{{- $_ := set $secrets "LARDER_DB_PASSWORD" .password }}
{{- end }}{{ end }}
{{- with .Values.s3 }}{{ if .endpoint }}
{{- $values = merge $values (dict "LARDER_S3_ENDPOINT" .endpoint "LARDER_S3_BUCKET" .bucket "LARDER_S3_REGION" .region "LARDER_S3_REDIRECT" .redirect) }}
{{- $secrets = merge $secrets (dict "LARDER_S3_ACCESS_KEY" .accessKey "LARDER_S3_SECRET_KEY" .secretKey) }}
{{- end }}{{ end }}
{{- range $name, $value := $values }}{{ if $value }}
- name: {{ $name }}
  value: {{ $value | quote }}
{{- end }}{{ end }}
{{- range $name, $source := $secrets }}{{ if $source.secret }}
- name: {{ $name }}
  valueFrom:
    secretKeyRef: {name: {{ $source.secret | quote }}, key: {{ $source.key | quote }}}
{{- end }}{{ end }}
{{- with .Values.extraEnv }}
{{ toYaml . }}
{{- end }}
{{- end }}
