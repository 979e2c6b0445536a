{{- /* What the operator may do in each namespace that it serves. */}}
{{- define "ringside.namespaceRules" -}}
- apiGroups: [ringside.dev]
  resources: [jobs, scheduledjobs, cassandrarings]
  verbs: [list, watch]
# For schedules and for times to live.
- apiGroups: [ringside.dev]
  resources: [jobs]
  verbs: [get, create, delete]
# Finalizers are what a cluster may demand of whoever sets an owner reference that blocks deletion.
- apiGroups: [ringside.dev]
  resources: [jobs/status, jobs/finalizers, scheduledjobs/status, scheduledjobs/finalizers, cassandrarings/status]
  verbs: [update]
- apiGroups: ['']
  resources: [pods]
  verbs: [get, list, watch, create, patch, delete]
# A ring's credentials and each Job's own Secret, by name. The operator cannot list Secrets.
- apiGroups: ['']
  resources: [secrets]
  verbs: [get, create]
- apiGroups: ['']
  resources: [configmaps, persistentvolumeclaims, services]
  verbs: [get]
- apiGroups: ['']
  resources: [events]
  verbs: [create]
- apiGroups: [discovery.k8s.io]
  resources: [endpointslices]
  verbs: [list]
# For a ring whose members go by a Service each.
- apiGroups: ['']
  resources: [services]
  verbs: [list]
# For managed rings. Their pods take orders from an annotation, so the operator needs no exec.
- apiGroups: [apps]
  resources: [statefulsets]
  verbs: [get, create, patch]
- apiGroups: ['']
  resources: [services]
  verbs: [create]
- apiGroups: [policy]
  resources: [poddisruptionbudgets]
  verbs: [get, create]
- apiGroups: ['']
  resources: [persistentvolumeclaims]
  verbs: [list, patch, delete]
- apiGroups: [ringside.dev]
  resources: [cassandrarings]
  verbs: [patch]
{{- if .Values.spark.image.repository }}
# For the account of a Spark Job's driver. The operator can grant only what it has itself.
- apiGroups: ['']
  resources: [serviceaccounts]
  verbs: [get, create]
- apiGroups: [rbac.authorization.k8s.io]
  resources: [roles, rolebindings]
  verbs: [get, create]
- apiGroups: ['']
  resources: [pods]
  verbs: [deletecollection]
{{- end }}
{{- end -}}

{{- /* What it may do with objects that are in no namespace. */}}
{{- define "ringside.clusterRules" -}}
- apiGroups: [storage.k8s.io]
  resources: [storageclasses]
  verbs: [list]
{{- end -}}

{{- /* What it may do in its own namespace. */}}
{{- define "ringside.leaseRules" -}}
- apiGroups: [coordination.k8s.io]
  resources: [leases]
  verbs: [create]
- apiGroups: [coordination.k8s.io]
  resources: [leases]
  resourceNames: [{{ include "ringside.name" . }}]
  verbs: [get, update]
{{- end -}}
