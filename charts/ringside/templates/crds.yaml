{{- /* As templates, because Helm never upgrades what is in a chart's crds/ folder. definitions/ links to the project's. */}}
{{- if .Values.crds.install }}
{{- range $path, $_ := .Files.Glob "definitions/*.yaml" }}
{{- $crd := $.Files.Get $path | fromYaml }}
{{- $_ := set $crd.metadata "annotations" (dict "helm.sh/resource-policy" "keep") }}
---
{{ toYaml $crd }}
{{- else }}
{{- fail "The chart has no CRDs: its definitions/ must be a link to, or a copy of, the project's crds/." }}
{{- end }}
{{- end }}
