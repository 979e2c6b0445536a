{{- if .Values.podMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ include "ringside.name" . }}
  namespace: {{ .Release.Namespace }}
  labels: {{- merge (include "ringside.labels" . | fromYaml) .Values.podMonitor.labels | toYaml | nindent 4 }}
spec:
  namespaceSelector: {{ if .Values.namespaces }}{ matchNames: {{ toJson .Values.namespaces }} }{{ else }}{ any: true }{{ end }}
  selector:
    matchExpressions: [{ key: ringside.dev/job-uid, operator: Exists }]
  podMetricsEndpoints:
    - port: metrics
      interval: {{ .Values.podMonitor.interval }}
      relabelings:
        - sourceLabels: [__meta_kubernetes_pod_label_ringside_dev_job]
          targetLabel: ringside_job
{{- end }}
{{- if .Values.alerts.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "ringside.name" . }}
  namespace: {{ .Release.Namespace }}
  labels: {{- merge (include "ringside.labels" . | fromYaml) .Values.alerts.labels | toYaml | nindent 4 }}
spec: {{- .Files.Get "monitoring/alerts.yaml" | nindent 2 }}
{{- end }}
{{- if .Values.dashboard.enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "ringside.name" . }}-dashboard
  namespace: {{ .Release.Namespace }}
  labels: {{- merge (include "ringside.labels" . | fromYaml) .Values.dashboard.labels | toYaml | nindent 4 }}
data:
  ringside.json: {{ .Files.Get "monitoring/dashboard.json" | toJson }}
{{- end }}
