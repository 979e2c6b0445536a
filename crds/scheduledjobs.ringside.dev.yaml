# Generated from operator/api/ by `npm run crds`.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: scheduledjobs.ringside.dev
spec:
  group: ringside.dev
  scope: Namespaced
  names:
    kind: ScheduledJob
    listKind: ScheduledJobList
    plural: scheduledjobs
    singular: scheduledjob
    shortNames:
      - rsched
    categories:
      - ringside
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Schedule
          type: string
          jsonPath: .spec.schedule
        - name: Zone
          type: string
          jsonPath: .spec.timeZone
        - name: Reason
          type: string
          jsonPath: .status.reason
        - name: Active
          type: integer
          jsonPath: .status.active
        - name: Last
          type: date
          jsonPath: .status.lastScheduleTime
        - name: Next
          type: string
          jsonPath: .status.nextScheduleTime
        - name: Message
          type: string
          jsonPath: .status.message
          priority: 1
      schema:
        openAPIV3Schema:
          type: object
          description: Makes a Job at each time of a schedule.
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
                schedule:
                  type: string
                  maxLength: 256
                  x-kubernetes-validations:
                    - rule: self.matches('^(@[a-z]+|[^ @]+( +[^ ]+){4})$')
                      message: must be five fields, such as "30 2 * * *", or a name such as @hourly
                  description: Minute, hour, day of the month, month and day of the week, as in cron; or `@hourly`, `@daily` and so on.
                timeZone:
                  default: UTC
                  description: The zone of the schedule, such as `Europe/Berlin`.
                  type: string
                  minLength: 1
                  maxLength: 64
                concurrencyPolicy:
                  default: Allow
                  description: "If the last Job has not finished: start beside it, wait for it, or delete it first."
                  type: string
                  enum:
                    - Allow
                    - Forbid
                    - Replace
                startingDeadline:
                  description: A time is skipped if its Job would be this late. Default none.
                  type: string
                  maxLength: 24
                  x-kubernetes-validations:
                    - rule: self.matches('^[0-9]{1,9}(ms|s|m|h)$')
                      message: must be a duration such as 500ms, 60s, 5m or 1h
                suspend:
                  description: Starts no more Jobs. Those that exist carry on.
                  type: boolean
                history:
                  default:
                    complete: 3
                    failed: 1
                  description: How many finished Jobs to keep.
                  type: object
                  properties:
                    complete:
                      default: 3
                      description: Jobs that completed.
                      type: integer
                      minimum: 0
                      maximum: 1000
                    failed:
                      default: 1
                      description: Jobs that failed.
                      type: integer
                      minimum: 0
                      maximum: 1000
                jobTemplate:
                  type: object
                  properties:
                    metadata:
                      description: Added to each Job's.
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
                      description: In `sql` and `args`, `${scheduledTime}` becomes the scheduled time, which is also in the variable
                        `RINGSIDE_SCHEDULED_TIME`.
                  required:
                    - spec
                  description: The Jobs to make. A change applies to later ones.
              required:
                - schedule
                - jobTemplate
              description: When to run what.
            status:
              type: object
              properties:
                phase:
                  type: string
                  enum:
                    - Active
                    - Suspended
                    - Invalid
                  description: Only an `Active` one starts Jobs.
                reason:
                  type: string
                  description: Why it is in this phase, in one word.
                message:
                  type: string
                  description: Why, in a sentence.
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
                  description: "`Ready`."
                observedGeneration:
                  type: integer
                  minimum: 0
                  description: The generation of the spec that this status describes.
                  format: int64
                active:
                  type: integer
                  minimum: 0
                  description: How many of its Jobs have not finished.
                  format: int64
                lastJob:
                  description: The Job that was made last.
                  type: string
                lastScheduleTime:
                  description: The time that it was made for.
                  type: string
                  format: date-time
                lastSuccessfulTime:
                  description: When one of its Jobs last completed.
                  type: string
                  format: date-time
                nextScheduleTime:
                  description: The next time of the schedule.
                  type: string
                  format: date-time
              required:
                - phase
                - reason
                - message
                - conditions
                - observedGeneration
                - active
              description: What the operator has seen.
