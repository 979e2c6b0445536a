# Generated from operator/api/ by `npm run crds`.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: cassandrarings.ringside.dev
spec:
  group: ringside.dev
  scope: Namespaced
  names:
    kind: CassandraRing
    listKind: CassandraRingList
    plural: cassandrarings
    singular: cassandraring
    shortNames:
      - ring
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
        - name: Members
          type: integer
          jsonPath: .status.size
        - name: Cluster
          type: string
          jsonPath: .status.clusterName
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
        - name: Message
          type: string
          jsonPath: .status.message
          priority: 1
      schema:
        openAPIV3Schema:
          type: object
          description: A Cassandra ring that Jobs read and write, and the Kubernetes node of each of its members.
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
                service:
                  description: Adopts the Cassandra behind this Service of the ring's namespace. It may be headless.
                  type: string
                  maxLength: 63
                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                contactPoints:
                  description: Adopts a ring outside the cluster, by the names or addresses of some of its nodes. No read is local.
                  minItems: 1
                  maxItems: 32
                  type: array
                  items:
                    type: string
                    maxLength: 253
                    pattern: ^[-_.:a-zA-Z0-9]+$
                managed:
                  description: Has the operator run the ring itself.
                  type: object
                  properties:
                    nodes:
                      type: integer
                      minimum: 1
                      maximum: 200
                      description: How many Cassandra nodes, dealt out to the racks in turn.
                    storage:
                      type: object
                      properties:
                        size:
                          type: string
                          maxLength: 24
                          x-kubernetes-validations:
                            - rule: self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$')
                              message: must be a size such as 512Mi or 2Gi
                            - rule: "!self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$') ||
                                !quantity(self).isLessThan(quantity('1Mi'))"
                              message: must be at least 1Mi
                          description: What each claim requests.
                        storageClass:
                          description: "Default: the cluster's."
                          type: string
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                      required:
                        - size
                      x-kubernetes-validations:
                        - rule: self == oldSelf
                          message: cannot be changed
                      description: Each node's volume. It cannot be changed.
                    datacenter:
                      default: dc1
                      description: The datacenter's name. It cannot be changed.
                      type: string
                      maxLength: 63
                      pattern: ^[a-zA-Z][-_a-zA-Z0-9]*$
                      x-kubernetes-validations:
                        - rule: self == oldSelf
                          message: cannot be changed
                    racks:
                      default:
                        - name: rack1
                      description: They cannot be changed.
                      minItems: 1
                      maxItems: 16
                      type: array
                      items:
                        type: object
                        properties:
                          name:
                            type: string
                            maxLength: 20
                            pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                            description: Its name in Cassandra, and the end of the name of its StatefulSet.
                          zone:
                            description: The `topology.kubernetes.io/zone` of its pods.
                            type: string
                            minLength: 1
                            maxLength: 63
                        required:
                          - name
                      x-kubernetes-validations:
                        - rule: self == oldSelf
                          message: cannot be changed
                        - rule: self.all(one, self.exists_one(other, other.name == one.name))
                          message: must have different names
                    image:
                      default: cassandra:5.0
                      description: The official image, or one with its entry point, variables, folders and user.
                      type: string
                      maxLength: 512
                      pattern: ^\S+$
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
                            description: A Secret in the ring's namespace.
                        required:
                          - name
                    coreRequest:
                      default: 1
                      description: The CPU that each pod requests. There is no CPU limit.
                      x-kubernetes-validations:
                        - rule: string(self).matches('^([0-9]{1,6}m|[0-9]{1,3}([.][0-9]{1,3})?)$')
                          message: must be an amount of CPU such as 250m or 2
                      x-kubernetes-int-or-string: true
                      maxLength: 24
                    memory:
                      default: 4Gi
                      description: Each pod's memory request and limit.
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$')
                          message: must be a size such as 512Mi or 2Gi
                        - rule: "!self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$') ||
                            !quantity(self).isLessThan(quantity('256Mi'))"
                          message: must be at least 256Mi
                    heap:
                      description: "The JVM's heap. Default: half of `memory`, up to 31Gi."
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$')
                          message: must be a size such as 512Mi or 2Gi
                        - rule: "!self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$') ||
                            !quantity(self).isLessThan(quantity('256Mi'))"
                          message: must be at least 256Mi
                    config:
                      description: Keys of `cassandra.yaml`, in place of the image's.
                      type: object
                      additionalProperties:
                        x-kubernetes-preserve-unknown-fields: true
                      maxProperties: 500
                    jvmOptions:
                      description: Further options of the JVM.
                      maxItems: 64
                      type: array
                      items:
                        type: string
                        maxLength: 1024
                        pattern: ^-\S+$
                    antiAffinity:
                      default: required
                      description: Whether its pods must, or only should, be on different Kubernetes nodes.
                      type: string
                      enum:
                        - required
                        - preferred
                    nodeSelector:
                      description: As in a pod.
                      type: object
                      additionalProperties:
                        type: string
                        maxLength: 63
                      maxProperties: 32
                    tolerations:
                      description: As in a pod.
                      maxItems: 32
                      type: array
                      items:
                        type: object
                        properties:
                          key:
                            description: As in a pod.
                            type: string
                            maxLength: 317
                          operator:
                            description: As in a pod.
                            type: string
                            enum:
                              - Equal
                              - Exists
                          value:
                            description: As in a pod.
                            type: string
                            maxLength: 317
                          effect:
                            description: As in a pod.
                            type: string
                            enum:
                              - NoSchedule
                              - PreferNoSchedule
                              - NoExecute
                          tolerationSeconds:
                            description: As in a pod.
                            type: integer
                            minimum: 0
                            format: int64
                    priorityClassName:
                      description: As in a pod.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    whenDeleted:
                      default: Retain
                      description: What becomes of the claims, and so of the data, when this resource is deleted.
                      type: string
                      enum:
                        - Retain
                        - Delete
                  required:
                    - nodes
                    - storage
                  x-kubernetes-validations:
                    - rule: "!has(self.heap) || !isQuantity(self.heap) || !isQuantity(self.memory) ||
                        quantity(self.heap).isLessThan(quantity(self.memory))"
                      message: must be less than memory
                      fieldPath: .heap
                port:
                  default: 9042
                  description: The CQL port, on the Service and on the pods.
                  type: integer
                  minimum: 1
                  maximum: 65535
                credentials:
                  description: How the operator and Jobs log in. Omit it if Cassandra asks for none, or for the superuser of a managed
                    ring.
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
                  description: Makes the operator and Jobs connect with TLS, and verify each node.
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
                    serverNames:
                      description: "A node's certificate must have one of these names, or its address. Default: the Service's DNS names, or
                        the contact points."
                      minItems: 1
                      maxItems: 100
                      type: array
                      items:
                        type: string
                        maxLength: 253
                        pattern: ^[-_.:a-zA-Z0-9]+$
                    verifyName:
                      default: true
                      description: With `false`, any certificate from a trusted authority will do.
                      type: boolean
                allowedNamespaces:
                  description: The other namespaces whose Jobs may use this ring, with credentials of their own.
                  maxItems: 1000
                  type: array
                  items:
                    type: string
                    maxLength: 63
                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                budget:
                  description: What all Jobs on this ring together may ask of each node. A change reaches running Jobs.
                  type: object
                  properties:
                    requestsInFlight:
                      description: The most requests that a node has from Jobs at once. Below 1, a share of the time.
                      type: number
                      minimum: 0
                      exclusiveMinimum: true
                      maximum: 100000
                    bytesPerSecond:
                      description: The most that Jobs read from and write to a node in a second.
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$')
                          message: must be a size such as 512Mi or 2Gi
                        - rule: "!self.matches('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$') ||
                            !quantity(self).isLessThan(quantity('1Ki'))"
                          message: must be at least 1Ki
                    latencyTarget:
                      description: A node that takes longer than this over a point read is sent fewer requests, until it recovers.
                      type: string
                      maxLength: 24
                      x-kubernetes-validations:
                        - rule: self.matches('^[0-9]{1,9}(ms|s|m|h)$')
                          message: must be a duration such as 500ms, 60s, 5m or 1h
                  x-kubernetes-validations:
                    - rule: "!has(self.latencyTarget) || !self.latencyTarget.matches('^0+[a-z]')"
                      message: must be above 0
                      fieldPath: .latencyTarget
              x-kubernetes-validations:
                - rule: "[has(self.service), has(self.contactPoints), has(self.managed)].exists_one(given, given)"
                  message: give exactly one of service, contactPoints and managed
                - rule: has(self.managed) == has(oldSelf.managed)
                  message: cannot be added or removed
                  fieldPath: .managed
                - rule: "!has(self.managed) || !has(self.tls)"
                  message: a managed ring has no TLS
                  fieldPath: .tls
                - rule: "!has(self.managed) || self.port == 9042"
                  message: is 9042 for a managed ring
                  fieldPath: .port
              description: Where the ring is, how to get in, and how much Jobs may ask of it.
            status:
              type: object
              properties:
                phase:
                  type: string
                  enum:
                    - Waiting
                    - Ready
                  description: Jobs start only on a ring that is `Ready`.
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
                  description: "`Ready`, and for a managed ring `Settled`."
                observedGeneration:
                  type: integer
                  minimum: 0
                  description: The generation of the spec that this status describes.
                  format: int64
                formed:
                  description: Whether a managed ring has ever reached its size.
                  type: boolean
                clusterName:
                  description: Cassandra's `cluster_name`.
                  type: string
                size:
                  description: How many members it has.
                  type: integer
                  minimum: 0
                  format: int64
                datacenters:
                  description: Its datacenters.
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                        description: As Cassandra names it.
                      size:
                        type: integer
                        minimum: 0
                        description: How many members it has.
                        format: int64
                    required:
                      - name
                      - size
                members:
                  description: The Cassandra nodes, as last read. None for an `External` ring.
                  type: array
                  items:
                    type: object
                    properties:
                      hostId:
                        type: string
                        description: Cassandra's host ID, which outlives the pod and its address.
                      address:
                        type: string
                        description: The address that it gives to clients.
                      datacenter:
                        type: string
                        description: Its datacenter, as Cassandra names it.
                      rack:
                        type: string
                        description: Its rack, as Cassandra names it.
                      version:
                        type: string
                        description: Its release of Cassandra.
                      pod:
                        description: The pod behind the Service to which that address leads.
                        type: string
                      node:
                        description: The pod's node. Without it, no read of this member is local.
                        type: string
                      zone:
                        description: The node's `topology.kubernetes.io/zone`.
                        type: string
                      claims:
                        description: The claims that the pod mounts.
                        type: array
                        items:
                          type: string
                      hostPaths:
                        description: The host paths that the pod mounts.
                        type: array
                        items:
                          type: string
                    required:
                      - hostId
                      - address
                      - datacenter
                      - rack
                      - version
              required:
                - phase
                - reason
                - message
                - conditions
                - observedGeneration
              description: What the operator has seen.
