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
                  type: string
                  maxLength: 63
                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                  description: A Service in the ring's namespace that selects all of its Cassandra pods. It may be headless.
                port:
                  default: 9042
                  description: The CQL port, on the Service and on the pods.
                  type: integer
                  minimum: 1
                  maximum: 65535
                credentials:
                  description: How the operator and Jobs log in. Omit it if Cassandra asks for none.
                  type: object
                  properties:
                    secret:
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                      description: A Secret in the ring's namespace.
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
              required:
                - service
              description: Where the ring is.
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
                  description: "`Ready`."
                observedGeneration:
                  type: integer
                  minimum: 0
                  description: The generation of the spec that this status describes.
                  format: int64
                clusterName:
                  description: Cassandra's `cluster_name`.
                  type: string
                size:
                  description: How many members it has.
                  type: integer
                  minimum: 0
                  format: int64
                members:
                  description: The Cassandra nodes, as last read.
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
                        description: The pod behind the Service that has this address.
                        type: string
                      node:
                        description: The pod's node. Without it, no read of this member is local.
                        type: string
                      zone:
                        description: The node's `topology.kubernetes.io/zone`.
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
