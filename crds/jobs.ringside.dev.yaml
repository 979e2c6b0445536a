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
          type: integer
          jsonPath: .status.metrics.tasksSucceeded
        - name: Local%
          type: integer
          jsonPath: .status.metrics.localReadPercent
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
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
          description: A SQL or TypeScript program, run once by a driver pod and as many executor pods as its backlog calls for.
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
                  description: A CassandraRing in the Job's namespace. It becomes the catalog `cassandra`, and executors run on its nodes.
                  type: string
                  maxLength: 253
                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                sql:
                  description: Statements separated by semicolons. A SELECT prints its first rows to the driver's log.
                  type: string
                  minLength: 1
                  maxLength: 200000
                script:
                  description: A program that imports `@ringside/core`.
                  type: object
                  properties:
                    inline:
                      description: The TypeScript source itself.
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
                            - rule: self.matches('[.](ts|js|mjs|sql)$')
                              message: must name a .ts, .js, .mjs or .sql file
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
                        - rule: self.matches('[.](ts|js|mjs|sql)$')
                          message: must name a .ts, .js, .mjs or .sql file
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
                  description: "The image of the driver and the executors: Ringside's, or one built from it. Default: the operator's."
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
                executors:
                  description: "The pods that run tasks: how many, how large and where."
                  type: object
                  properties:
                    min:
                      description: The fewest executors, kept even when idle. Default 0.
                      type: integer
                      minimum: 0
                      maximum: 10000
                    max:
                      description: "The most executors. Default: the ring's size, or 4 with no ring. Equal to `min`, allocation is static."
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
              x-kubernetes-validations:
                - rule: has(self.sql) != has(self.script)
                  message: give exactly one of sql and script
                - rule: "!has(self.args) || has(self.script)"
                  message: only a script takes arguments
                  fieldPath: .args
                - rule: has(self.ring) || !has(self.executors) || !has(self.executors.placement) || self.executors.placement != 'required'
                  message: required needs spec.ring
                  fieldPath: .executors.placement
                - rule: self == oldSelf
                  message: is immutable; delete the Job and apply it again
              description: What to run, and with what. It cannot be changed.
            status:
              type: object
              properties:
                phase:
                  type: string
                  enum:
                    - Waiting
                    - Starting
                    - Running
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
                  description: "`Started`, and at the end `Complete` or `Failed`."
                observedGeneration:
                  type: integer
                  minimum: 0
                  description: The generation of the spec that this status describes.
                  format: int64
                attempt:
                  type: integer
                  minimum: 0
                  description: The number in the names of its pods.
                  format: int64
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
                          message:
                            type: string
                            description: What happened.
                        required:
                          - pod
                          - time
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
                      description: Bytes that RDDs wrote to disk because they had no room in memory.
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
              required:
                - phase
                - reason
                - message
                - conditions
                - observedGeneration
                - attempt
              description: What the operator has seen.
