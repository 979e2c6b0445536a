{{- define "ringside.name" -}}
{{- printf "%s-operator" (.Release.Name | trunc 54 | trimSuffix "-") -}}
{{- end -}}

{{- /* For what lies outside the release's namespace, where a release of the same name may have its own. */}}
{{- define "ringside.clusterName" -}}
{{- if eq .Release.Name .Release.Namespace }}{{ .Release.Name }}{{ else }}{{ .Release.Namespace }}.{{ .Release.Name }}{{ end -}}
{{- end -}}

{{- define "ringside.jobPriorityClass" -}}
{{- .Values.jobPriority.name | default (ternary (printf "%s-job" (include "ringside.clusterName" .)) "" .Values.jobPriority.create) -}}
{{- end -}}

{{- define "ringside.selector" -}}
app.kubernetes.io/name: ringside
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "ringside.labels" -}}
{{ include "ringside.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end -}}

{{- define "ringside.operatorSelector" -}}
{{ include "ringside.selector" . }}
app.kubernetes.io/component: operator
{{- end -}}

{{- define "ringside.operatorLabels" -}}
{{ include "ringside.labels" . }}
app.kubernetes.io/component: operator
{{- end -}}

{{- define "ringside.image" -}}
{{- $repository := required "Set image.repository to where you pushed Ringside's image." .Values.image.repository -}}
{{- printf "%s:%s" $repository (.Values.image.tag | default .Chart.AppVersion) -}}
{{- end -}}
