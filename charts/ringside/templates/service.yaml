apiVersion: v1
kind: Service
metadata:
  name: {{ include "ringside.name" . }}
  namespace: {{ .Release.Namespace }}
  labels: {{- include "ringside.operatorLabels" . | nindent 4 }}
spec:
  selector: {{- include "ringside.operatorSelector" . | nindent 4 }}
  ports:
    - name: metrics
      port: 8081
      targetPort: health
{{- if .Values.serviceMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "ringside.name" . }}
  namespace: {{ .Release.Namespace }}
  labels: {{- merge (include "ringside.labels" . | fromYaml) .Values.serviceMonitor.labels | toYaml | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "ringside.operatorSelector" . | nindent 6 }}
  endpoints:
    - port: metrics
      interval: {{ .Values.serviceMonitor.interval }}
      # A Job's namespace is a label of the metrics, which the operator's own must not replace.
      honorLabels: true
{{- end }}
