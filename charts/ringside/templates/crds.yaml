{{- /* As templates, because Helm never upgrades what is in a chart's crds/ folder. definitions/ links to the project's. */}}
{{- if .Values.crds.install }}
{{- /* An npm package holds no links, and has the build's copy instead. */}}
{{- range $path, $_ := .Files.Glob "definitions/*.yaml" | default (.Files.Glob "definitions-copy/*.yaml") }}
{{- $crd := $.Files.Get $path | fromYaml }}
{{- $_ := set $crd.metadata "annotations" (dict "helm.sh/resource-policy" "keep") }}
---
{{ toYaml $crd }}
{{- else }}
{{- fail "The chart has no CRDs: its definitions/ must be a link to, or a copy of, the project's crds/." }}
{{- end }}
{{- end }}
