{{- if .Values.config -}}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "larder.metadata" . | nindent 2 }}
data:
  larder.yaml: |
    {{- toYaml .Values.config | nindent 4 }}
{{- end }}
