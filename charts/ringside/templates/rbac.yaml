{{- $name := include "ringside.name" . }}
{{- $clusterName := include "ringside.clusterName" . }}
{{- $inNamespaces := include "ringside.namespaceRules" . }}
{{- $grants := list
  (dict "name" (printf "%s-lease" $name) "namespace" .Release.Namespace "rules" (include "ringside.leaseRules" .))
  (dict "name" $clusterName "rules" (include "ringside.clusterRules" .))
}}
{{- range .Values.namespaces }}
{{- $grants = append $grants (dict "name" $clusterName "namespace" . "rules" $inNamespaces) }}
{{- else }}
{{- $grants = append $grants (dict "name" (printf "%s-namespaces" $clusterName) "rules" $inNamespaces) }}
{{- end }}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace }}
  labels: {{- include "ringside.labels" . | nindent 4 }}
{{- range $grants }}
{{- $kind := ternary "Role" "ClusterRole" (hasKey . "namespace") }}
{{- $metadata := set (pick . "name" "namespace") "labels" (include "ringside.labels" $ | fromYaml) }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata: {{- toYaml $metadata | nindent 2 }}
rules: {{- .rules | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata: {{- toYaml $metadata | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: {{ $kind }}
  name: {{ .name }}
subjects:
  - kind: ServiceAccount
    name: {{ $name }}
    namespace: {{ $.Release.Namespace }}
{{- end }}
