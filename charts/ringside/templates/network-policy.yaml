{{- if .Values.networkPolicy.enabled }}
{{- $monitoring := .Values.networkPolicy.metricsFrom }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "ringside.name" . }}
  namespace: {{ .Release.Namespace }}
  labels: {{- include "ringside.labels" . | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "ringside.operatorSelector" . | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: health }]
      from:
        - podSelector:
            matchLabels: {{- include "ringside.selector" . | nindent 14 }}
        {{- with $monitoring }}{{ toYaml . | nindent 8 }}{{- end }}
{{- range .Values.networkPolicy.jobNamespaces | default .Values.namespaces }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "ringside.clusterName" $ }}-jobs
  namespace: {{ . }}
  labels: {{- include "ringside.labels" $ | nindent 4 }}
spec:
  podSelector: &jobPods
    matchExpressions: [{ key: ringside.dev/job-uid, operator: Exists }]
  policyTypes: [Ingress]
  ingress:
    - from: [{ podSelector: *jobPods }]
    - ports: [{ port: driver }]
      from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: {{ $.Release.Namespace | quote }} }
          podSelector:
            matchLabels: {{- include "ringside.operatorSelector" $ | nindent 14 }}
    {{- with $monitoring }}
    - ports: [{ port: metrics }]
      from: {{- toYaml . | nindent 8 }}
    {{- end }}
{{- end }}
{{- end }}
