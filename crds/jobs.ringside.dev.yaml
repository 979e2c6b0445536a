# Generated from operator/api/ by `npm run crds`.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: jobs.ringside.dev
spec:
  group: ringside.dev
  scope: Namespaced
  names:
    kind: Job
    listKind: JobList
    plural: jobs
    singular: job
    shortNames:
      - rjob
    categories:
      - ringside
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Phase
          type: string
          jsonPath: .status.phase
        - name: Reason
          type: string
          jsonPath: .status.reason
        - name: Executors
          type: integer
          jsonPath: .status.executors.running
        - name: Tasks
          type: string
          jsonPath: .status.progress
        - name: Local%
          type: integer
          jsonPath: .status.metrics.localReadPercent
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
        - name: Attempt
          type: integer
          jsonPath: .status.attempt
          priority: 1
        - name: Ring
          type: string
          jsonPath: .spec.ring
          priority: 1
        - name: Message
          type: string
          jsonPath: .status.message
          priority: 1
      schema:
        openAPIV3Schema:
          type: object
          description: A SQL or TypeScript program, run by a driver pod and as many executor pods as its backlog calls for.
          required:
            - spec
          properties:
            apiVersion:
              type: string
            kind:
              type: string
            metadata:
              type: object
            spec:
              type: object
              properties:
                ring:
                  description: A [CassandraRing](rings.md). It becomes the catalog `cassandra`, and executors run on its nodes.
                  type: string
                  maxLength: 253
                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                ringNamespace:
                  description: The ring's namespace, if not the Job's. The ring must list the Job's in `allowedNamespaces`.
                  type: string
                  maxLength: 63
                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                datacenter:
                  description: The one datacenter of the ring that the Job's requests go to, and its executors run beside.
                  type: string
                  minLength: 1
                  maxLength: 253
                credentials:
                  description: "How the Job logs in to its ring. Default: as the ring says, if that is in the Job's namespace."
                  type: object
                  properties:
                    secret:
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                      description: A Secret in the same namespace.
                    username:
                      description: The role's name, if the Secret does not hold it.
                      type: string
                      minLength: 1
                      maxLength: 256
                    usernameKey:
                      default: username
                      description: The key that holds the role's name.
                      type: string
                      maxLength: 253
                      pattern: ^[-._a-zA-Z0-9]+$
                    passwordKey:
                      default: password
                      description: The key that holds its password.
                      type: string
                      maxLength: 253
                      pattern: ^[-._a-zA-Z0-9]+$
                  required:
                    - secret
                  x-kubernetes-validations:
                    - rule: "!has(self.username) || self.usernameKey == 'username'"
                      message: give username or usernameKey, not both
                      fieldPath: .username
                tls:
                  description: "For a ring with `tls`. Default for each: the ring's, if that is in the Job's namespace."
                  type: object
                  properties:
                    ca:
                      description: "The authorities that signed the nodes' certificates. Default: the public ones."
                      type: object
                      properties:
                        secret:
                          type: string
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                          description: A Secret in the same namespace.
                        key:
                          default: ca.crt
                          description: The key that holds them, in PEM.
                          type: string
                          maxLength: 253
                          pattern: ^[-._a-zA-Z0-9]+$
                      required:
                        - secret
                    client:
                      description: The certificate to present, if Cassandra asks for one.
                      type: object
                      properties:
                        secret:
                          type: string
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                          description: A Secret in the same namespace.
                        certificateKey:
                          default: tls.crt
                          description: The key that holds the certificate, in PEM.
                          type: string
                          maxLength: 253
                          pattern: ^[-._a-zA-Z0-9]+$
                        privateKeyKey:
                          default: tls.key
                          description: The key that holds its private key, in PEM.
                          type: string
                          maxLength: 253
                          pattern: ^[-._a-zA-Z0-9]+$
                      required:
                        - secret
                sql:
                  description: Statements separated by semicolons. A SELECT prints its first rows to the driver's log.
                  type: string
                  minLength: 1
                  maxLength: 200000
                script:
                  description: A program that imports `@ringside/core`, or for Spark a PySpark file or a jar.
                  type: object
                  properties:
                    inline:
                      description: "The source itself: TypeScript, or Python with `runtime: spark`."
                      type: string
                      minLength: 1
                      maxLength: 200000
                    configMap:
                      description: A file in a ConfigMap.
                      type: object
                      properties:
                        name:
                          type: string
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                          description: A ConfigMap in the Job's namespace.
                        key:
                          type: string
                          maxLength: 253
                          pattern: ^[-._a-zA-Z0-9]+$
                          x-kubernetes-validations:
                            - rule: self.matches('[.](ts|js|mjs|sql|py|jar)$')
                              message: must name a .ts, .js, .mjs, .sql, .py or .jar file
                          description: The file to run. It can import the other keys.
                      required:
                        - name
                        - key
                    path:
                      description: A file in `image`.
                      type: string
                      maxLength: 1024
                      pattern: ^\/
                      x-kubernetes-validations:
                        - rule: self.matches('[.](ts|js|mjs|sql|py|jar)$')
                          message: must name a .ts, .js, .mjs, .sql, .py or .jar file
                  x-kubernetes-validations:
                    - rule: "[has(self.inline), has(self.configMap), has(self.path)].exists_one(given, given)"
                      message: give exactly one of inline, configMap and path
                args:
                  description: The script's arguments.
                  maxItems: 256
                  type: array
                  items:
                    type: string
                    maxLength: 4096
                image:
                  description: "The image of the driver and the executors: the runtime's, or one built from it. Default: the operator's."
                  type: string
                  maxLength: 512
                  pattern: ^\S+$
                imagePullPolicy:
                  description: "As in a pod. Default: the operator's for its own image, and Kubernetes' rule for another."
                  type: string
                  enum:
                    - Always
                    - IfNotPresent
                    - Never
                imagePullSecrets:
                  description: As in a pod.
                  maxItems: 16
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                        maxLength: 253
                        pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                        description: A Secret in the Job's namespace.
                    required:
                      - name
                driver:
                  description: The pod that runs the program and schedules its tasks.
                  type: object
                  properties:
                    coreRequest:
                      description: The CPU that the pod requests. Default 250m. There is no CPU limit.
                      x-kubernetes-validations:
                        - rule: string(self).matches('^([0-9]{1,6}m|[0-9]{1,3}([.][0-9]{1,3})?)$')
                          message: must be an amount of CPU such as 250m or 2
                      x-kubernetes-int-or-string: true
                      maxLength: 24
                    memory:
                      description: The pod's memory request and limit. Default 1Gi.
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$')
                          message: must be a size such as 512Mi or 2Gi
                        - rule: "!self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$') ||
                            !quantity(self).isLessThan(quantity('256Mi'))"
                          message: must be at least 256Mi
                    env:
                      description: Variables, as in a container.
                      maxItems: 128
                      type: array
                      items:
                        type: object
                        properties:
                          name:
                            type: string
                            minLength: 1
                            maxLength: 253
                            description: Its name.
                          value:
                            description: Its value, in which `$(OTHER)` is replaced.
                            type: string
                            maxLength: 32768
                          valueFrom:
                            description: Where its value comes from.
                            type: object
                            properties:
                              secretKeyRef:
                                description: A key of a Secret.
                                type: object
                                properties:
                                  name:
                                    type: string
                                    maxLength: 253
                                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    description: A Secret in the Job's namespace.
                                  key:
                                    type: string
                                    maxLength: 253
                                    pattern: ^[-._a-zA-Z0-9]+$
                                    description: Its key.
                                  optional:
                                    description: Whether it may be missing.
                                    type: boolean
                                required:
                                  - name
                                  - key
                              configMapKeyRef:
                                description: A key of a ConfigMap.
                                type: object
                                properties:
                                  name:
                                    type: string
                                    maxLength: 253
                                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    description: A ConfigMap in the Job's namespace.
                                  key:
                                    type: string
                                    maxLength: 253
                                    pattern: ^[-._a-zA-Z0-9]+$
                                    description: Its key.
                                  optional:
                                    description: Whether it may be missing.
                                    type: boolean
                                required:
                                  - name
                                  - key
                              fieldRef:
                                description: A field of the pod.
                                type: object
                                properties:
                                  fieldPath:
                                    type: string
                                    maxLength: 512
                                    description: Such as `spec.nodeName`.
                                required:
                                  - fieldPath
                        required:
                          - name
                    serviceAccountName:
                      description: The account to run as. Only with one do pods hold an API token.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    tolerations:
                      description: As in a pod. Executors need those of Cassandra.
                      maxItems: 32
                      type: array
                      items:
                        type: object
                        properties:
                          key:
                            description: The taint's key.
                            type: string
                            maxLength: 317
                          operator:
                            description: Default `Equal`.
                            type: string
                            enum:
                              - Equal
                              - Exists
                          value:
                            description: The taint's value.
                            type: string
                            maxLength: 63
                          effect:
                            description: "Default: any."
                            type: string
                            enum:
                              - NoSchedule
                              - PreferNoSchedule
                              - NoExecute
                          tolerationSeconds:
                            description: How long to stay on a node with a `NoExecute` taint.
                            type: integer
                            minimum: 0
                            format: int64
                    nodeSelector:
                      description: As in a pod.
                      type: object
                      additionalProperties:
                        type: string
                      maxProperties: 64
                    schedulerName:
                      description: As in a pod.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    priorityClassName:
                      description: "As in a pod. Default: the chart's class, which ranks below Cassandra."
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    podTemplate:
                      description: Laid over the pod last, for whatever has no field of its own.
                      type: object
                      properties:
                        metadata:
                          description: Added to the pod's.
                          type: object
                          properties:
                            labels:
                              description: Labels to add.
                              type: object
                              additionalProperties:
                                type: string
                              maxProperties: 64
                            annotations:
                              description: Annotations to add.
                              type: object
                              additionalProperties:
                                type: string
                              maxProperties: 64
                        spec:
                          description: Part of a PodSpec. The main container is named `driver` or `executor`.
                          type: object
                          x-kubernetes-preserve-unknown-fields: true
                executors:
                  description: "The pods that run tasks: how many, how large and where."
                  type: object
                  properties:
                    min:
                      description: The fewest executors, kept even when idle. Default 0. Can be changed.
                      type: integer
                      minimum: 0
                      maximum: 10000
                    max:
                      description: "The most executors. Default: the ring's size, or 4 with no ring. Equal to `min`, allocation is static. Can
                        be changed."
                      type: integer
                      minimum: 1
                      maximum: 10000
                    initial:
                      description: How many to start before any task waits. Default `min`.
                      type: integer
                      minimum: 0
                      maximum: 10000
                    cores:
                      description: How many tasks each runs at once. Default 1.
                      type: integer
                      minimum: 1
                      maximum: 256
                    coreRequest:
                      description: The CPU that each pod requests. Default `cores`. There is no CPU limit.
                      x-kubernetes-validations:
                        - rule: string(self).matches('^([0-9]{1,6}m|[0-9]{1,3}([.][0-9]{1,3})?)$')
                          message: must be an amount of CPU such as 250m or 2
                      x-kubernetes-int-or-string: true
                      maxLength: 24
                    memory:
                      description: Each pod's memory request and limit. Default 1Gi.
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$')
                          message: must be a size such as 512Mi or 2Gi
                        - rule: "!self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$') ||
                            !quantity(self).isLessThan(quantity('256Mi'))"
                          message: must be at least 256Mi
                    backlogTimeout:
                      description: How long tasks wait before executors are added. Default 1s.
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,9}(ms|s|m|h)$')
                          message: must be a duration such as 500ms, 60s, 5m or 1h
                    sustainedBacklogTimeout:
                      description: The time between later rounds, each twice as large as the last. Default `backlogTimeout`.
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,9}(ms|s|m|h)$')
                          message: must be a duration such as 500ms, 60s, 5m or 1h
                    allocationRatio:
                      description: The share of waiting and running tasks to provide slots for. Default 1.
                      type: number
                      minimum: 0
                      exclusiveMinimum: true
                      maximum: 1
                    idleTimeout:
                      description: How long an executor is idle before it is released. Default 60s.
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,9}(ms|s|m|h)$')
                          message: must be a duration such as 500ms, 60s, 5m or 1h
                    cachedIdleTimeout:
                      description: The same for an executor with cached blocks, which move to its peers first. Default never.
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,9}(ms|s|m|h)$')
                          message: must be a duration such as 500ms, 60s, 5m or 1h
                    maxFailures:
                      description: How many executors may fail; one more fails the Job. Default twice `max`, and at least 3.
                      type: integer
                      minimum: 0
                      maximum: 1000000
                    placement:
                      description: When no replica's node can take an executor, `preferred` (the default) tries the same rack and then any
                        node; `required` waits.
                      type: string
                      enum:
                        - preferred
                        - required
                    env:
                      description: Variables, as in a container.
                      maxItems: 128
                      type: array
                      items:
                        type: object
                        properties:
                          name:
                            type: string
                            minLength: 1
                            maxLength: 253
                            description: Its name.
                          value:
                            description: Its value, in which `$(OTHER)` is replaced.
                            type: string
                            maxLength: 32768
                          valueFrom:
                            description: Where its value comes from.
                            type: object
                            properties:
                              secretKeyRef:
                                description: A key of a Secret.
                                type: object
                                properties:
                                  name:
                                    type: string
                                    maxLength: 253
                                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    description: A Secret in the Job's namespace.
                                  key:
                                    type: string
                                    maxLength: 253
                                    pattern: ^[-._a-zA-Z0-9]+$
                                    description: Its key.
                                  optional:
                                    description: Whether it may be missing.
                                    type: boolean
                                required:
                                  - name
                                  - key
                              configMapKeyRef:
                                description: A key of a ConfigMap.
                                type: object
                                properties:
                                  name:
                                    type: string
                                    maxLength: 253
                                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    description: A ConfigMap in the Job's namespace.
                                  key:
                                    type: string
                                    maxLength: 253
                                    pattern: ^[-._a-zA-Z0-9]+$
                                    description: Its key.
                                  optional:
                                    description: Whether it may be missing.
                                    type: boolean
                                required:
                                  - name
                                  - key
                              fieldRef:
                                description: A field of the pod.
                                type: object
                                properties:
                                  fieldPath:
                                    type: string
                                    maxLength: 512
                                    description: Such as `spec.nodeName`.
                                required:
                                  - fieldPath
                        required:
                          - name
                    serviceAccountName:
                      description: The account to run as. Only with one do pods hold an API token.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    tolerations:
                      description: As in a pod. Executors need those of Cassandra.
                      maxItems: 32
                      type: array
                      items:
                        type: object
                        properties:
                          key:
                            description: The taint's key.
                            type: string
                            maxLength: 317
                          operator:
                            description: Default `Equal`.
                            type: string
                            enum:
                              - Equal
                              - Exists
                          value:
                            description: The taint's value.
                            type: string
                            maxLength: 63
                          effect:
                            description: "Default: any."
                            type: string
                            enum:
                              - NoSchedule
                              - PreferNoSchedule
                              - NoExecute
                          tolerationSeconds:
                            description: How long to stay on a node with a `NoExecute` taint.
                            type: integer
                            minimum: 0
                            format: int64
                    nodeSelector:
                      description: As in a pod.
                      type: object
                      additionalProperties:
                        type: string
                      maxProperties: 64
                    schedulerName:
                      description: As in a pod.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    priorityClassName:
                      description: "As in a pod. Default: the chart's class, which ranks below Cassandra."
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    podTemplate:
                      description: Laid over the pod last, for whatever has no field of its own.
                      type: object
                      properties:
                        metadata:
                          description: Added to the pod's.
                          type: object
                          properties:
                            labels:
                              description: Labels to add.
                              type: object
                              additionalProperties:
                                type: string
                              maxProperties: 64
                            annotations:
                              description: Annotations to add.
                              type: object
                              additionalProperties:
                                type: string
                              maxProperties: 64
                        spec:
                          description: Part of a PodSpec. The main container is named `driver` or `executor`.
                          type: object
                          x-kubernetes-preserve-unknown-fields: true
                  x-kubernetes-validations:
                    - rule: "!has(self.min) || !has(self.max) || self.min <= self.max"
                      message: must not exceed max
                      fieldPath: .min
                    - rule: "!has(self.initial) || ((!has(self.min) || self.min <= self.initial) && (!has(self.max) || self.initial <=
                        self.max))"
                      message: must be between min and max
                      fieldPath: .initial
                shuffle:
                  description: "Where executors keep shuffle and spill files. Default: an emptyDir."
                  type: object
                  properties:
                    storageClass:
                      description: Gives each executor a volume of this class, which is deleted with its pod. Meant for local SSDs.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    hostPath:
                      description: A folder on every node. It must be in the operator's `allowedHostPaths`.
                      type: string
                      maxLength: 1024
                      pattern: ^\/
                    size:
                      description: The size of each executor's claim, or the limit of its emptyDir. Default 10Gi.
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$')
                          message: must be a size such as 512Mi or 2Gi
                        - rule: "!self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$') ||
                            !quantity(self).isLessThan(quantity('1Mi'))"
                          message: must be at least 1Mi
                  x-kubernetes-validations:
                    - rule: "!(has(self.storageClass) && has(self.hostPath))"
                      message: give storageClass or hostPath, not both
                      fieldPath: .hostPath
                    - rule: "!(has(self.size) && has(self.hostPath))"
                      message: cannot be enforced on a hostPath
                      fieldPath: .size
                volumes:
                  description: Mounted in the driver and in every executor.
                  maxItems: 32
                  type: array
                  items:
                    type: object
                    properties:
                      mountPath:
                        type: string
                        maxLength: 256
                        pattern: ^\/\.{0,2}[^/:.][^/:]*(\/\.{0,2}[^/:.][^/:]*)*$
                        description: Where it is in each pod.
                      persistentVolumeClaim:
                        description: Files that the Job can read and write. For pods on several nodes it must be `ReadWriteMany`.
                        type: object
                        properties:
                          claimName:
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                            description: A claim in the Job's namespace.
                        required:
                          - claimName
                      configMap:
                        description: Its keys as files, to read.
                        type: object
                        properties:
                          name:
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                            description: A ConfigMap in the Job's namespace.
                        required:
                          - name
                      secret:
                        description: Its keys as files, to read.
                        type: object
                        properties:
                          secretName:
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                            description: A Secret in the Job's namespace.
                        required:
                          - secretName
                      subPath:
                        description: "The part of the volume to mount. Default: all."
                        type: string
                        maxLength: 256
                        pattern: ^\.{0,2}[^/:.][^/:]*(\/\.{0,2}[^/:.][^/:]*)*$
                      readOnly:
                        description: Whether a claim is mounted only for reading.
                        type: boolean
                    required:
                      - mountPath
                    x-kubernetes-validations:
                      - rule: "[has(self.persistentVolumeClaim), has(self.configMap), has(self.secret)].exists_one(given, given)"
                        message: give exactly one of persistentVolumeClaim, configMap and secret
                envFrom:
                  description: Variables for the driver and every executor, such as `AWS_ACCESS_KEY_ID`.
                  maxItems: 16
                  type: array
                  items:
                    type: object
                    properties:
                      secretRef:
                        type: object
                        properties:
                          name:
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                            description: A Secret in the Job's namespace.
                        required:
                          - name
                        description: Its keys become variables.
                    required:
                      - secretRef
                conf:
                  description: Settings, by Spark's names. Quote numbers and booleans.
                  type: object
                  additionalProperties:
                    type: string
                  maxProperties: 500
                  x-kubernetes-validations:
                    - rule: "!('spark.master' in self)"
                      message: spark.master is decided by the operator; use spec.executors
                    - rule: "!('spark.local.dir' in self)"
                      message: spark.local.dir is decided by the operator; use spec.shuffle
                    - rule: "!('spark.ringside.sharedPaths' in self)"
                      message: spark.ringside.sharedPaths is decided by the operator; use spec.volumes
                runtime:
                  description: "`native`, the default, is Ringside's engine. `spark` is [Apache Spark](spark-runtime.md)."
                  type: string
                  enum:
                    - native
                    - spark
                spark:
                  description: "For `runtime: spark`."
                  type: object
                  properties:
                    mainClass:
                      description: The class to run, when the script is a jar.
                      type: string
                      maxLength: 512
                      pattern: ^[^\s/]+$
                    budgetShare:
                      description: The part of the ring's budget that it holds from start to end. Default 0.5.
                      type: number
                      minimum: 0
                      exclusiveMinimum: true
                      maximum: 1
                env:
                  description: Variables, as in a container.
                  maxItems: 128
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                        minLength: 1
                        maxLength: 253
                        description: Its name.
                      value:
                        description: Its value, in which `$(OTHER)` is replaced.
                        type: string
                        maxLength: 32768
                      valueFrom:
                        description: Where its value comes from.
                        type: object
                        properties:
                          secretKeyRef:
                            description: A key of a Secret.
                            type: object
                            properties:
                              name:
                                type: string
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                description: A Secret in the Job's namespace.
                              key:
                                type: string
                                maxLength: 253
                                pattern: ^[-._a-zA-Z0-9]+$
                                description: Its key.
                              optional:
                                description: Whether it may be missing.
                                type: boolean
                            required:
                              - name
                              - key
                          configMapKeyRef:
                            description: A key of a ConfigMap.
                            type: object
                            properties:
                              name:
                                type: string
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                description: A ConfigMap in the Job's namespace.
                              key:
                                type: string
                                maxLength: 253
                                pattern: ^[-._a-zA-Z0-9]+$
                                description: Its key.
                              optional:
                                description: Whether it may be missing.
                                type: boolean
                            required:
                              - name
                              - key
                          fieldRef:
                            description: A field of the pod.
                            type: object
                            properties:
                              fieldPath:
                                type: string
                                maxLength: 512
                                description: Such as `spec.nodeName`.
                            required:
                              - fieldPath
                    required:
                      - name
                serviceAccountName:
                  description: The account to run as. Only with one do pods hold an API token.
                  type: string
                  maxLength: 253
                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                tolerations:
                  description: As in a pod. Executors need those of Cassandra.
                  maxItems: 32
                  type: array
                  items:
                    type: object
                    properties:
                      key:
                        description: The taint's key.
                        type: string
                        maxLength: 317
                      operator:
                        description: Default `Equal`.
                        type: string
                        enum:
                          - Equal
                          - Exists
                      value:
                        description: The taint's value.
                        type: string
                        maxLength: 63
                      effect:
                        description: "Default: any."
                        type: string
                        enum:
                          - NoSchedule
                          - PreferNoSchedule
                          - NoExecute
                      tolerationSeconds:
                        description: How long to stay on a node with a `NoExecute` taint.
                        type: integer
                        minimum: 0
                        format: int64
                nodeSelector:
                  description: As in a pod.
                  type: object
                  additionalProperties:
                    type: string
                  maxProperties: 64
                schedulerName:
                  description: As in a pod.
                  type: string
                  maxLength: 253
                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                retry:
                  description: Runs the program again from its start if it fails. Absent, it is not retried.
                  type: object
                  properties:
                    onInfrastructure:
                      description: How many times to retry when a pod, a node, Cassandra or a store failed it. Default 3.
                      type: integer
                      minimum: 0
                      maximum: 100
                    onError:
                      description: How many times to retry when the program failed, or ran out of memory or time. Default 0.
                      type: integer
                      minimum: 0
                      maximum: 100
                    backoff:
                      description: The pause before the first retry. Each later one is doubled. Default 10s.
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,9}(ms|s|m|h)$')
                          message: must be a duration such as 500ms, 60s, 5m or 1h
                    maxBackoff:
                      description: The longest pause. Default 5m, or `backoff` if that is longer.
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,9}(ms|s|m|h)$')
                          message: must be a duration such as 500ms, 60s, 5m or 1h
                idempotent:
                  description: Your word that a second run does no harm, so that it is retried or suspended even after an append.
                  type: boolean
                startDeadline:
                  description: Fails an attempt whose driver is not running this long after it was due. Default none.
                  type: string
                  maxLength: 24
                  x-kubernetes-validations:
                    - rule: self.matches('^[0-9]{1,9}(ms|s|m|h)$')
                      message: must be a duration such as 500ms, 60s, 5m or 1h
                runDeadline:
                  description: Fails an attempt whose driver has run for this long. Default none.
                  type: string
                  maxLength: 24
                  x-kubernetes-validations:
                    - rule: self.matches('^[0-9]{1,9}(ms|s|m|h)$')
                      message: must be a duration such as 500ms, 60s, 5m or 1h
                suspend:
                  description: Ends the attempt and frees its pods. Once it is `false` again, a new attempt starts. Can be changed.
                  type: boolean
                timeToLive:
                  description: Deletes the Job this long after it has completed or failed. Default never. Can be changed.
                  type: string
                  maxLength: 24
                  x-kubernetes-validations:
                    - rule: self.matches('^[0-9]{1,9}(ms|s|m|h)$')
                      message: must be a duration such as 500ms, 60s, 5m or 1h
              x-kubernetes-validations:
                - rule: has(self.ring) || !has(self.ringNamespace)
                  message: needs spec.ring
                  fieldPath: .ringNamespace
                - rule: has(self.ring) || !has(self.datacenter)
                  message: needs spec.ring
                  fieldPath: .datacenter
                - rule: has(self.ring) || !has(self.credentials)
                  message: needs spec.ring
                  fieldPath: .credentials
                - rule: has(self.ring) || !has(self.tls)
                  message: needs spec.ring
                  fieldPath: .tls
                - rule: has(self.sql) != has(self.script)
                  message: give exactly one of sql and script
                - rule: "!has(self.args) || has(self.script)"
                  message: only a script takes arguments
                  fieldPath: .args
                - rule: has(self.ring) || !has(self.executors) || !has(self.executors.placement) || self.executors.placement != 'required'
                  message: required needs spec.ring
                  fieldPath: .executors.placement
                - rule: (has(self.runtime) && self.runtime == 'spark') || !has(self.spark)
                  message: "needs runtime: spark"
                  fieldPath: .spark
                - rule: "(has(self.runtime) && self.runtime == 'spark') || !(has(self.script) && (has(self.script.path) ?
                    self.script.path.matches('[.](py|jar)$') : has(self.script.configMap) &&
                    self.script.configMap.key.matches('[.](py|jar)$')))"
                  message: "a .py or .jar file needs runtime: spark"
                  fieldPath: .script
                - rule: "!(has(self.runtime) && self.runtime == 'spark') || !(has(self.script) && (has(self.script.path) ?
                    self.script.path.matches('[.](ts|js|mjs)$') : has(self.script.configMap) &&
                    self.script.configMap.key.matches('[.](ts|js|mjs)$')))"
                  message: Spark runs a .py, .jar or .sql file
                  fieldPath: .script
                - rule: "(has(self.spark) && has(self.spark.mainClass)) == (has(self.script) && (has(self.script.path) ?
                    self.script.path.matches('[.](jar)$') : has(self.script.configMap) &&
                    self.script.configMap.key.matches('[.](jar)$')))"
                  message: must be given for a jar, and only for a jar
                  fieldPath: .spark.mainClass
                - rule: has(self.ring) || !has(self.spark) || !has(self.spark.budgetShare)
                  message: needs spec.ring
                  fieldPath: .spark.budgetShare
                - rule: "!(has(self.runtime) && self.runtime == 'spark') || !has(self.retry) || (has(self.idempotent) && self.idempotent)"
                  message: "needs idempotent: true with runtime: spark, as the operator cannot see what Spark has written"
                  fieldPath: .retry
                - rule: "(has(self.ring) ? has(oldSelf.ring) && self.ring == oldSelf.ring : !(has(oldSelf.ring)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .ring
                - rule: "(has(self.ringNamespace) ? has(oldSelf.ringNamespace) && self.ringNamespace == oldSelf.ringNamespace :
                    !(has(oldSelf.ringNamespace)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .ringNamespace
                - rule: "(has(self.datacenter) ? has(oldSelf.datacenter) && self.datacenter == oldSelf.datacenter :
                    !(has(oldSelf.datacenter)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .datacenter
                - rule: "(has(self.credentials) ? has(oldSelf.credentials) && self.credentials == oldSelf.credentials :
                    !(has(oldSelf.credentials)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .credentials
                - rule: "(has(self.tls) ? has(oldSelf.tls) && self.tls == oldSelf.tls : !(has(oldSelf.tls)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .tls
                - rule: "(has(self.sql) ? has(oldSelf.sql) && self.sql == oldSelf.sql : !(has(oldSelf.sql)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .sql
                - rule: "(has(self.script) ? has(oldSelf.script) && self.script == oldSelf.script : !(has(oldSelf.script)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .script
                - rule: "(has(self.args) ? has(oldSelf.args) && self.args == oldSelf.args : !(has(oldSelf.args)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .args
                - rule: "(has(self.image) ? has(oldSelf.image) && self.image == oldSelf.image : !(has(oldSelf.image)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .image
                - rule: "(has(self.imagePullPolicy) ? has(oldSelf.imagePullPolicy) && self.imagePullPolicy == oldSelf.imagePullPolicy :
                    !(has(oldSelf.imagePullPolicy)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .imagePullPolicy
                - rule: "(has(self.imagePullSecrets) ? has(oldSelf.imagePullSecrets) && self.imagePullSecrets == oldSelf.imagePullSecrets
                    : !(has(oldSelf.imagePullSecrets)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .imagePullSecrets
                - rule: "(has(self.driver) ? has(oldSelf.driver) && self.driver == oldSelf.driver : !(has(oldSelf.driver)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .driver
                - rule: "(has(self.shuffle) ? has(oldSelf.shuffle) && self.shuffle == oldSelf.shuffle : !(has(oldSelf.shuffle)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .shuffle
                - rule: "(has(self.volumes) ? has(oldSelf.volumes) && self.volumes == oldSelf.volumes : !(has(oldSelf.volumes)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .volumes
                - rule: "(has(self.envFrom) ? has(oldSelf.envFrom) && self.envFrom == oldSelf.envFrom : !(has(oldSelf.envFrom)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .envFrom
                - rule: "(has(self.conf) ? has(oldSelf.conf) && self.conf == oldSelf.conf : !(has(oldSelf.conf)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .conf
                - rule: "(has(self.runtime) ? has(oldSelf.runtime) && self.runtime == oldSelf.runtime : !(has(oldSelf.runtime)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .runtime
                - rule: "(has(self.spark) ? has(oldSelf.spark) && self.spark == oldSelf.spark : !(has(oldSelf.spark)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .spark
                - rule: "(has(self.env) ? has(oldSelf.env) && self.env == oldSelf.env : !(has(oldSelf.env)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .env
                - rule: "(has(self.serviceAccountName) ? has(oldSelf.serviceAccountName) && self.serviceAccountName ==
                    oldSelf.serviceAccountName : !(has(oldSelf.serviceAccountName)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .serviceAccountName
                - rule: "(has(self.tolerations) ? has(oldSelf.tolerations) && self.tolerations == oldSelf.tolerations :
                    !(has(oldSelf.tolerations)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .tolerations
                - rule: "(has(self.nodeSelector) ? has(oldSelf.nodeSelector) && self.nodeSelector == oldSelf.nodeSelector :
                    !(has(oldSelf.nodeSelector)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .nodeSelector
                - rule: "(has(self.schedulerName) ? has(oldSelf.schedulerName) && self.schedulerName == oldSelf.schedulerName :
                    !(has(oldSelf.schedulerName)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .schedulerName
                - rule: "(has(self.retry) ? has(oldSelf.retry) && self.retry == oldSelf.retry : !(has(oldSelf.retry)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .retry
                - rule: "(has(self.idempotent) ? has(oldSelf.idempotent) && self.idempotent == oldSelf.idempotent :
                    !(has(oldSelf.idempotent)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .idempotent
                - rule: "(has(self.startDeadline) ? has(oldSelf.startDeadline) && self.startDeadline == oldSelf.startDeadline :
                    !(has(oldSelf.startDeadline)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .startDeadline
                - rule: "(has(self.runDeadline) ? has(oldSelf.runDeadline) && self.runDeadline == oldSelf.runDeadline :
                    !(has(oldSelf.runDeadline)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .runDeadline
                - rule: "(has(self.executors) && has(self.executors.cores) ? has(oldSelf.executors) && has(oldSelf.executors.cores) &&
                    self.executors.cores == oldSelf.executors.cores : !(has(oldSelf.executors) &&
                    has(oldSelf.executors.cores)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.cores
                - rule: "(has(self.executors) && has(self.executors.coreRequest) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.coreRequest) && self.executors.coreRequest == oldSelf.executors.coreRequest :
                    !(has(oldSelf.executors) && has(oldSelf.executors.coreRequest)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.coreRequest
                - rule: "(has(self.executors) && has(self.executors.memory) ? has(oldSelf.executors) && has(oldSelf.executors.memory) &&
                    self.executors.memory == oldSelf.executors.memory : !(has(oldSelf.executors) &&
                    has(oldSelf.executors.memory)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.memory
                - rule: "(has(self.executors) && has(self.executors.backlogTimeout) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.backlogTimeout) && self.executors.backlogTimeout ==
                    oldSelf.executors.backlogTimeout : !(has(oldSelf.executors) &&
                    has(oldSelf.executors.backlogTimeout)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.backlogTimeout
                - rule: "(has(self.executors) && has(self.executors.sustainedBacklogTimeout) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.sustainedBacklogTimeout) && self.executors.sustainedBacklogTimeout ==
                    oldSelf.executors.sustainedBacklogTimeout : !(has(oldSelf.executors) &&
                    has(oldSelf.executors.sustainedBacklogTimeout)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.sustainedBacklogTimeout
                - rule: "(has(self.executors) && has(self.executors.allocationRatio) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.allocationRatio) && self.executors.allocationRatio ==
                    oldSelf.executors.allocationRatio : !(has(oldSelf.executors) &&
                    has(oldSelf.executors.allocationRatio)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.allocationRatio
                - rule: "(has(self.executors) && has(self.executors.idleTimeout) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.idleTimeout) && self.executors.idleTimeout == oldSelf.executors.idleTimeout :
                    !(has(oldSelf.executors) && has(oldSelf.executors.idleTimeout)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.idleTimeout
                - rule: "(has(self.executors) && has(self.executors.cachedIdleTimeout) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.cachedIdleTimeout) && self.executors.cachedIdleTimeout ==
                    oldSelf.executors.cachedIdleTimeout : !(has(oldSelf.executors) &&
                    has(oldSelf.executors.cachedIdleTimeout)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.cachedIdleTimeout
                - rule: "(has(self.executors) && has(self.executors.maxFailures) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.maxFailures) && self.executors.maxFailures == oldSelf.executors.maxFailures :
                    !(has(oldSelf.executors) && has(oldSelf.executors.maxFailures)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.maxFailures
                - rule: "(has(self.executors) && has(self.executors.placement) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.placement) && self.executors.placement == oldSelf.executors.placement :
                    !(has(oldSelf.executors) && has(oldSelf.executors.placement)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.placement
                - rule: "(has(self.executors) && has(self.executors.env) ? has(oldSelf.executors) && has(oldSelf.executors.env) &&
                    self.executors.env == oldSelf.executors.env : !(has(oldSelf.executors) &&
                    has(oldSelf.executors.env)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.env
                - rule: "(has(self.executors) && has(self.executors.serviceAccountName) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.serviceAccountName) && self.executors.serviceAccountName ==
                    oldSelf.executors.serviceAccountName : !(has(oldSelf.executors) &&
                    has(oldSelf.executors.serviceAccountName)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.serviceAccountName
                - rule: "(has(self.executors) && has(self.executors.tolerations) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.tolerations) && self.executors.tolerations == oldSelf.executors.tolerations :
                    !(has(oldSelf.executors) && has(oldSelf.executors.tolerations)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.tolerations
                - rule: "(has(self.executors) && has(self.executors.nodeSelector) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.nodeSelector) && self.executors.nodeSelector == oldSelf.executors.nodeSelector
                    : !(has(oldSelf.executors) && has(oldSelf.executors.nodeSelector)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.nodeSelector
                - rule: "(has(self.executors) && has(self.executors.schedulerName) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.schedulerName) && self.executors.schedulerName ==
                    oldSelf.executors.schedulerName : !(has(oldSelf.executors) &&
                    has(oldSelf.executors.schedulerName)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.schedulerName
                - rule: "(has(self.executors) && has(self.executors.priorityClassName) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.priorityClassName) && self.executors.priorityClassName ==
                    oldSelf.executors.priorityClassName : !(has(oldSelf.executors) &&
                    has(oldSelf.executors.priorityClassName)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.priorityClassName
                - rule: "(has(self.executors) && has(self.executors.podTemplate) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.podTemplate) && self.executors.podTemplate == oldSelf.executors.podTemplate :
                    !(has(oldSelf.executors) && has(oldSelf.executors.podTemplate)))"
                  message: is immutable; delete the Job and apply it again
                  fieldPath: .executors.podTemplate
                - rule: "!has(self.conf) ||
                    !['spark.executor.instances','spark.dynamicAllocation.enabled','spark.dynamicAllocation.minExecutor\
                    s','spark.dynamicAllocation.maxExecutors','spark.dynamicAllocation.initialExecutors'].exists(key,
                    key in self.conf) || (has(self.executors) && has(self.executors.min) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.min) && self.executors.min == oldSelf.executors.min : !(has(oldSelf.executors)
                    && has(oldSelf.executors.min))) && (has(self.executors) && has(self.executors.max) ?
                    has(oldSelf.executors) && has(oldSelf.executors.max) && self.executors.max == oldSelf.executors.max
                    : !(has(oldSelf.executors) && has(oldSelf.executors.max))) && (has(self.executors) &&
                    has(self.executors.initial) ? has(oldSelf.executors) && has(oldSelf.executors.initial) &&
                    self.executors.initial == oldSelf.executors.initial : !(has(oldSelf.executors) &&
                    has(oldSelf.executors.initial)))"
                  message: its bounds cannot be changed, since spec.conf sets some of them
                  fieldPath: .executors
                - rule: "!(has(self.runtime) && self.runtime == 'spark') || (has(self.executors) && has(self.executors.min) ?
                    has(oldSelf.executors) && has(oldSelf.executors.min) && self.executors.min == oldSelf.executors.min
                    : !(has(oldSelf.executors) && has(oldSelf.executors.min))) && (has(self.executors) &&
                    has(self.executors.max) ? has(oldSelf.executors) && has(oldSelf.executors.max) && self.executors.max
                    == oldSelf.executors.max : !(has(oldSelf.executors) && has(oldSelf.executors.max))) &&
                    (has(self.executors) && has(self.executors.initial) ? has(oldSelf.executors) &&
                    has(oldSelf.executors.initial) && self.executors.initial == oldSelf.executors.initial :
                    !(has(oldSelf.executors) && has(oldSelf.executors.initial)))"
                  message: "its bounds cannot be changed with runtime: spark, which reads them once"
                  fieldPath: .executors
                - rule: "!(has(self.runtime) && self.runtime == 'spark') || !(has(self.suspend) && self.suspend) || (has(oldSelf.suspend)
                    && oldSelf.suspend) || (has(self.idempotent) && self.idempotent)"
                  message: "needs idempotent: true with runtime: spark, as the operator cannot see what Spark has written"
                  fieldPath: .suspend
              description: What to run, and with what. Only `suspend`, `timeToLive` and the bounds of `executors` can be changed.
            status:
              type: object
              properties:
                phase:
                  type: string
                  enum:
                    - Waiting
                    - Starting
                    - Running
                    - Retrying
                    - Suspended
                    - Complete
                    - Failed
                  description: "`Waiting` needs something to be put right; the Job then goes on by itself."
                reason:
                  type: string
                  description: Why it is in this phase, in one word.
                message:
                  type: string
                  description: Why, in a sentence.
                errorCondition:
                  description: Spark's name for the program's error, such as `DIVIDE_BY_ZERO`.
                  type: string
                conditions:
                  type: array
                  items:
                    type: object
                    properties:
                      type:
                        type: string
                        description: What the condition is about.
                      status:
                        type: string
                        enum:
                          - "True"
                          - "False"
                          - Unknown
                        description: Whether it holds.
                      reason:
                        type: string
                        description: Why, in one word.
                      message:
                        type: string
                        description: Why, in a sentence.
                      lastTransitionTime:
                        type: string
                        format: date-time
                        description: When `status` last changed.
                    required:
                      - type
                      - status
                      - reason
                      - message
                      - lastTransitionTime
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - type
                  description: "`Started`; `Suspended`, once it has been; and at the end `Complete` or `Failed`."
                observedGeneration:
                  type: integer
                  minimum: 0
                  description: The generation of the spec that this status describes.
                  format: int64
                retries:
                  description: How many of `spec.retry` it has used.
                  type: object
                  properties:
                    onInfrastructure:
                      type: integer
                      minimum: 0
                      description: After a failure of the infrastructure.
                      format: int64
                    onError:
                      type: integer
                      minimum: 0
                      description: After a failure of the program.
                      format: int64
                  required:
                    - onInfrastructure
                    - onError
                pastAttempts:
                  description: The last three, oldest first.
                  type: array
                  items:
                    type: object
                    properties:
                      attempt:
                        type: integer
                        minimum: 0
                        description: Its number.
                        format: int64
                      driverPod:
                        description: Its driver's pod, which stays for its log if it ever ran.
                        type: string
                      endTime:
                        type: string
                        format: date-time
                        description: When it ended.
                      reason:
                        type: string
                        description: Why, in one word.
                      message:
                        type: string
                        description: Why, in a sentence.
                    required:
                      - attempt
                      - endTime
                      - reason
                      - message
                attempt:
                  type: integer
                  minimum: 0
                  description: The number in the names of its pods. The fields below are of this attempt alone.
                  format: int64
                dueTime:
                  description: From when it may start.
                  type: string
                  format: date-time
                driverPod:
                  description: The driver's pod. It stays, for its log, until the Job is deleted.
                  type: string
                startTime:
                  description: When the driver's pod was created.
                  type: string
                  format: date-time
                completionTime:
                  description: When the Job completed or failed.
                  type: string
                  format: date-time
                append:
                  description: The first write that it began which a second run would apply twice.
                  type: string
                progress:
                  description: Tasks done, of those planned so far, as `37/120`.
                  type: string
                shuffleVolume:
                  description: The volume that each executor gets, and where it is mounted.
                  type: string
                executors:
                  description: Counts of executors.
                  type: object
                  properties:
                    running:
                      type: integer
                      minimum: 0
                      description: Registered with the driver.
                      format: int64
                    pending:
                      type: integer
                      minimum: 0
                      description: Created and not yet registered.
                      format: int64
                    max:
                      type: integer
                      minimum: 0
                      description: The limit in force.
                      format: int64
                    peak:
                      type: integer
                      minimum: 0
                      description: The most that ran at once.
                      format: int64
                    created:
                      type: integer
                      minimum: 0
                      description: How many were created, which is also the highest ID.
                      format: int64
                    failed:
                      type: integer
                      minimum: 0
                      description: How many failed. A pod that someone deletes does not count.
                      format: int64
                    recentFailures:
                      description: The last few failures, oldest first.
                      type: array
                      items:
                        type: object
                        properties:
                          pod:
                            type: string
                            description: The executor's pod, which is then deleted.
                          node:
                            description: Its node.
                            type: string
                          time:
                            type: string
                            format: date-time
                            description: When the failure was seen.
                          cause:
                            type: string
                            enum:
                              - OutOfMemory
                              - Crashed
                              - CannotStart
                              - Evicted
                              - Silent
                            description: The kind of failure.
                          message:
                            type: string
                            description: What happened.
                        required:
                          - pod
                          - time
                          - cause
                          - message
                  required:
                    - running
                    - pending
                    - max
                    - peak
                    - created
                    - failed
                budgetShare:
                  description: The part of the ring's budget that its driver holds.
                  type: number
                  minimum: 0
                  maximum: 1
                metrics:
                  description: Totals over all queries, at most two seconds old.
                  type: object
                  properties:
                    tasksSucceeded:
                      description: Tasks that succeeded, reruns included.
                      type: integer
                      minimum: 0
                      format: int64
                    tasksFailed:
                      description: Attempts at a task that failed.
                      type: integer
                      minimum: 0
                      format: int64
                    shuffleBytes:
                      description: Bytes written to shuffle files.
                      type: integer
                      minimum: 0
                      format: int64
                    broadcastBytes:
                      description: Bytes of broadcast variables sent to executors.
                      type: integer
                      minimum: 0
                      format: int64
                    localBytes:
                      description: Bytes read from a replica on the executor's own node.
                      type: integer
                      minimum: 0
                      format: int64
                    remoteBytes:
                      description: Bytes read from Cassandra on another node.
                      type: integer
                      minimum: 0
                      format: int64
                    rowsWritten:
                      description: Rows written to tables and files. Rows with the same primary key are each counted.
                      type: integer
                      minimum: 0
                      format: int64
                    malformedRecords:
                      description: Records of files that did not fit their schema, and were dropped or read with NULL.
                      type: integer
                      minimum: 0
                      format: int64
                    rowGroupsRead:
                      description: Row groups of Parquet that were read.
                      type: integer
                      minimum: 0
                      format: int64
                    rowGroupsSkipped:
                      description: Row groups of Parquet that their statistics showed to have no wanted row.
                      type: integer
                      minimum: 0
                      format: int64
                    nullsWritten:
                      description: Nulls written to Cassandra, each of which leaves a tombstone.
                      type: integer
                      minimum: 0
                      format: int64
                    requestsRetried:
                      description: Requests to Cassandra that failed and were sent again.
                      type: integer
                      minimum: 0
                      format: int64
                    throttledMs:
                      description: Milliseconds that tasks were held back by the ring's budget, by overload or by a rate limit.
                      type: integer
                      minimum: 0
                      format: int64
                    filesRead:
                      description: Files that scans read, in whole or in part.
                      type: integer
                      minimum: 0
                      format: int64
                    filesSkipped:
                      description: Files that scans left out for their partition or their bucket.
                      type: integer
                      minimum: 0
                      format: int64
                    partitionsRead:
                      description: Partitions of tables of files that scans read.
                      type: integer
                      minimum: 0
                      format: int64
                    partitionsSkipped:
                      description: Partitions of tables of files that scans left out.
                      type: integer
                      minimum: 0
                      format: int64
                    fileRowsRead:
                      description: Rows that scans read from files, before any filter.
                      type: integer
                      minimum: 0
                      format: int64
                    fileRowsSkipped:
                      description: Rows in the row groups that were skipped. A file that is skipped is not opened, so its rows are not known.
                      type: integer
                      minimum: 0
                      format: int64
                    filesWritten:
                      description: Files with rows that were written.
                      type: integer
                      minimum: 0
                      format: int64
                    fileBytesWritten:
                      description: The size of those files.
                      type: integer
                      minimum: 0
                      format: int64
                    storeBytesFetched:
                      description: Bytes that tasks fetched from S3 or HDFS.
                      type: integer
                      minimum: 0
                      format: int64
                    storeBytesCached:
                      description: Bytes of S3 or HDFS that tasks found in their executor's cache.
                      type: integer
                      minimum: 0
                      format: int64
                    spilledBytes:
                      description: Bytes that tasks wrote to disk because they had no room in memory.
                      type: integer
                      minimum: 0
                      format: int64
                    cacheHits:
                      description: Partitions that were read from the cache.
                      type: integer
                      minimum: 0
                      format: int64
                    cacheMisses:
                      description: Partitions that were to be cached, and had to be computed.
                      type: integer
                      minimum: 0
                      format: int64
                    localReadPercent:
                      description: "`localBytes` as a share of it and `remoteBytes`, rounded down. Absent until something is read."
                      type: integer
                      minimum: 0
                      format: int64
                advice:
                  description: What cost the most time, and what to change.
                  maxItems: 3
                  type: array
                  items:
                    type: object
                    properties:
                      rule:
                        type: string
                        maxLength: 40
                        description: The rule of the advisor, such as `skew`.
                      problem:
                        type: string
                        maxLength: 400
                        description: What cost time.
                      advice:
                        type: string
                        maxLength: 400
                        description: The change to make.
                    required:
                      - rule
                      - problem
                      - advice
              required:
                - phase
                - reason
                - message
                - conditions
                - observedGeneration
                - attempt
              description: What the operator has seen.
