apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ include "ringside.name" . }}
  namespace: {{ .Release.Namespace }}
  labels: {{- include "ringside.labels" . | nindent 4 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "ringside.name" . }}
  labels: {{- include "ringside.labels" . | nindent 4 }}
rules:
  - apiGroups: [ringside.dev]
    resources: [jobs, cassandrarings]
    verbs: [list, watch]
  # jobs/finalizers is what a cluster may demand of whoever sets an owner reference that blocks deletion.
  - apiGroups: [ringside.dev]
    resources: [jobs/status, jobs/finalizers, cassandrarings/status]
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
  - apiGroups: [storage.k8s.io]
    resources: [storageclasses]
    verbs: [list]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: {{ include "ringside.name" . }}
  labels: {{- include "ringside.labels" . | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: {{ include "ringside.name" . }}
subjects:
  - kind: ServiceAccount
    name: {{ include "ringside.name" . }}
    namespace: {{ .Release.Namespace }}
