{{- if .Values.jobPriority.create }}
# Below the 0 of a pod that names no class, so Jobs give way to Cassandra. Drivers and executors share it: ranked above
# executors, the drivers of waiting Jobs would take the room that running Jobs need to finish.
apiVersion: scheduling.k8s.io/v1
kind: PriorityClass
metadata:
  name: {{ include "ringside.jobPriorityClass" . }}
  labels: {{- include "ringside.labels" . | nindent 4 }}
value: {{ int .Values.jobPriority.value }}
preemptionPolicy: Never
description: The pods of Ringside's Jobs, which give way to Cassandra's.
{{- end }}
