{{- if .Values.history.enabled }}
{{- $history := .Values.history }}
{{- $name := printf "%s-history" (.Release.Name | trunc 55 | trimSuffix "-") }}
{{- $secret := required "Set history.tokenSecret to a Secret with the key \"token\"." $history.tokenSecret }}
{{- $isUrl := contains "://" $history.dir }}
{{- if eq $isUrl (ne $history.claimName "") }}
{{- fail "Set either history.claimName, or history.dir to a URL in S3 or HDFS." }}
{{- end }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace }}
  labels: {{- include "ringside.labels" . | nindent 4 }}
    app.kubernetes.io/component: history
spec:
  selector:
    matchLabels: {{- include "ringside.selector" . | nindent 6 }}
      app.kubernetes.io/component: history
  template:
    metadata:
      labels: {{- include "ringside.labels" . | nindent 8 }}
        app.kubernetes.io/component: history
    spec:
      automountServiceAccountToken: false
      {{- with $history.serviceAccountName }}
      serviceAccountName: {{ . | quote }}
      {{- end }}
      {{- /* The first pod to mount a local volume sets its group, and that of Jobs must be able to write there. */}}
      {{- $group := dict "securityContext" (dict "fsGroup" 10001 "fsGroupChangePolicy" "OnRootMismatch") }}
      {{- merge (include "ringside.podSettings" . | fromYaml) $group | toYaml | nindent 6 }}
      containers:
        - name: history
          image: {{ include "ringside.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args:
            - history
            - --host=
            - --port=18080
            {{- /* Doubled, a dollar sign is not taken for the start of a variable. */}}
            {{- range $key, $value := $history.conf }}
            - {{ printf "--conf=%s=%s" $key $value | replace "$" "$$" | quote }}
            {{- end }}
            - {{ ternary $history.dir (printf "/logs/%s" $history.dir | clean) $isUrl | replace "$" "$$" | quote }}
          env:
            - name: RINGSIDE_HISTORY_TOKEN
              valueFrom:
                secretKeyRef: { name: {{ $secret | quote }}, key: token }
          envFrom: {{ toJson $history.envFrom }}
          ports:
            - name: ui
              containerPort: 18080
          readinessProbe:
            httpGet: { path: /healthz, port: ui }
            periodSeconds: 2
            timeoutSeconds: 5
          resources: {{ toJson $history.resources }}
          terminationMessagePolicy: FallbackToLogsOnError
          {{- include "ringside.containerSecurity" . | nindent 10 }}
          {{- with $history.claimName }}
          volumeMounts:
            - { name: logs, mountPath: /logs, readOnly: true }
      volumes:
        - name: logs
          persistentVolumeClaim: { claimName: {{ . | quote }} }
          {{- end }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace }}
  labels: {{- include "ringside.labels" . | nindent 4 }}
    app.kubernetes.io/component: history
spec:
  selector: {{- include "ringside.selector" . | nindent 4 }}
    app.kubernetes.io/component: history
  ports:
    - name: ui
      port: 18080
      targetPort: ui
{{- end }}
