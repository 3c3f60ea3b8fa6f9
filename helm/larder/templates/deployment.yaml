{{- include "larder.check" . -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "larder.metadata" . | nindent 2 }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicas }}
  {{- end }}
  strategy:
    {{- if include "larder.embedded" . }}
    type: Recreate
    {{- else }}
    type: RollingUpdate
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
    {{- end }}
  selector:
    matchLabels:
      {{- include "larder.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "larder.selector" . | nindent 8 }}
      annotations:
        checksum/config: {{ toYaml .Values.config | sha256sum | quote }}
        {{- with .Values.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      # Service links would set LARDER_PORT and other variables that look like settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 45
      {{- with .Values.serviceAccountName }}
      serviceAccountName: {{ . | quote }}
      {{- end }}
      imagePullSecrets: {{ toJson .Values.image.pullSecrets }}
      nodeSelector: {{ toJson .Values.nodeSelector }}
      tolerations: {{ toJson .Values.tolerations }}
      affinity: {{ toJson .Values.affinity }}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "larder.selector" . | nindent 14 }}
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: larder
          image: "{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}"
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          env:
            {{- include "larder.env" . | trim | nindent 12 }}
          ports:
            - {name: http, containerPort: 4873}
          # A migration, or the database's recovery, may take minutes.
          startupProbe:
            httpGet: {path: /-/health/live, port: http}
            periodSeconds: 2
            failureThreshold: 900
          livenessProbe:
            httpGet: {path: /-/health/live, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          # Pods stay in service during an outage, for as long as they may serve from their caches.
          readinessProbe:
            httpGet: {path: "/-/health/ready?cached=true", port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          # Proxies hear only after a moment that the pod is leaving.
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]}
          resources: {{ toJson .Values.resources }}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tmp, mountPath: /tmp}
            {{- if .Values.config }}
            - {name: config, mountPath: /etc/larder, readOnly: true}
            {{- end }}
            {{- with .Values.extraVolumeMounts }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
      volumes:
        - name: data
          {{- if include "larder.embedded" . }}
          persistentVolumeClaim:
            claimName: {{ .Values.persistence.existingClaim | default (include "larder.name" .) | quote }}
          {{- else }}
          emptyDir: {sizeLimit: {{ .Values.scratchSize }}}
          {{- end }}
        - name: tmp
          emptyDir: {}
        {{- if .Values.config }}
        - name: config
          configMap: {name: {{ include "larder.name" . }}}
        {{- end }}
        {{- with .Values.extraVolumes }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
