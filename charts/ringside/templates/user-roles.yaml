# Whoever may create pods in a namespace through the built-in roles may run Jobs there, which is no more power.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "ringside.clusterName" . }}-edit
  labels:
    {{- include "ringside.labels" . | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-edit: 'true'
rules:
  - apiGroups: [ringside.dev]
    resources: [jobs, scheduledjobs, cassandrarings]
    verbs: [create, update, patch, delete, deletecollection]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "ringside.clusterName" . }}-view
  labels:
    {{- include "ringside.labels" . | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-view: 'true'
rules:
  - apiGroups: [ringside.dev]
    resources: [jobs, scheduledjobs, cassandrarings]
    verbs: [get, list, watch]
