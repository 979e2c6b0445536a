{{- if .Values.spark.image.repository }}
{{- $name := printf "%s-spark-drivers" (include "ringside.clusterName" .) }}
# A Spark driver makes its own executors, and its Role cannot tell them from Cassandra's pods. This can. It also holds the
# driver's pods to what a Job's own spec may ask for.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: {{ $name }}
  labels: {{- include "ringside.labels" . | nindent 4 }}
spec:
  failurePolicy: Fail
  matchConstraints:
    resourceRules:
      - apiGroups: ['']
        apiVersions: [v1]
        resources: [pods]
        operations: [CREATE, UPDATE, DELETE]
  matchConditions:
    - name: spark-driver
      expression: request.userInfo.username.matches('^system:serviceaccount:[^:]+:ringside-spark-[-0-9a-f]{36}$')
  variables:
    - name: job
      expression: request.userInfo.username.split(':ringside-spark-')[1]
    - name: pods
      expression: '[object, oldObject].filter(pod, pod != null)'
    - name: creates
      expression: request.operation == 'CREATE'
    - name: containers
      expression: object.spec.containers + object.spec.?initContainers.orValue([])
    - name: hostPaths
      expression: {{ toJson .Values.allowedHostPaths | quote }}
  validations:
    - message: A Spark driver may touch only the pods of its own Job.
      reason: Forbidden
      expression: variables.pods.all(pod, pod.metadata.?labels['ringside.dev/job-uid'].orValue('') == variables.job)
    - message: A Spark driver may create and delete only executors.
      reason: Forbidden
      expression: >-
        request.operation == 'UPDATE' ||
        variables.pods.all(pod, pod.metadata.?labels['ringside.dev/role'].orValue('') == 'executor')
    - message: A Spark driver may change only labels and annotations, and not those that say whose a pod is.
      reason: Forbidden
      expression: >-
        request.operation != 'UPDATE' || (
          object.spec == oldObject.spec &&
          object.metadata.?finalizers == oldObject.metadata.?finalizers &&
          object.metadata.?ownerReferences == oldObject.metadata.?ownerReferences &&
          object.metadata.?annotations['ringside.dev/job'] == oldObject.metadata.?annotations['ringside.dev/job'] &&
          ['ringside.dev/role', 'ringside.dev/attempt'].all(key, object.metadata.?labels[key] == oldObject.metadata.?labels[key]))
    - message: A Spark executor may use only the host paths in the chart's allowedHostPaths.
      reason: Forbidden
      expression: >-
        !variables.creates ||
        object.spec.?volumes.orValue([]).all(volume,
          !has(volume.hostPath) || variables.hostPaths.exists(path, path == volume.hostPath.path))
    - message: A Spark executor may have no access to its node.
      reason: Forbidden
      expression: >-
        !variables.creates || (
          !has(object.spec.nodeName) &&
          !object.spec.?hostNetwork.orValue(false) && !object.spec.?hostPID.orValue(false) && !object.spec.?hostIPC.orValue(false) &&
          variables.containers.all(container,
            !container.?securityContext.privileged.orValue(false) &&
            container.?securityContext.procMount.orValue('Default') == 'Default' &&
            container.?securityContext.capabilities.add.orValue([]).all(name, name == 'NET_BIND_SERVICE')))
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: {{ $name }}
  labels: {{- include "ringside.labels" . | nindent 4 }}
spec:
  policyName: {{ $name }}
  validationActions: [Deny]
  {{- with .Values.namespaces }}
  matchResources:
    namespaceSelector:
      matchExpressions: [{ key: kubernetes.io/metadata.name, operator: In, values: {{ toJson . }} }]
  {{- end }}
{{- end }}
