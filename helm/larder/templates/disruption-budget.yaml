{{- if and .Values.disruptionBudget.enabled (include "larder.several" .) -}}
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "larder.metadata" . | nindent 2 }}
spec:
  maxUnavailable: {{ .Values.disruptionBudget.maxUnavailable }}
  selector:
    matchLabels:
      {{- include "larder.selector" . | nindent 6 }}
{{- end }}
