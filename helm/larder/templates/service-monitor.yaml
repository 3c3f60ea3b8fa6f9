{{- if .Values.serviceMonitor.enabled -}}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- include "larder.metadata" . | nindent 2 }}
    {{- with .Values.serviceMonitor.labels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  selector:
    matchLabels:
      {{- include "larder.selector" . | nindent 6 }}
  endpoints:
    - port: http
      path: /-/metrics
      interval: {{ .Values.serviceMonitor.interval }}
      {{- with .Values.serviceMonitor.token }}{{ if .secret }}
      authorization:
        credentials: {name: {{ .secret | quote }}, key: {{ .key | quote }}}
      {{- end }}{{ end }}
{{- end }}
