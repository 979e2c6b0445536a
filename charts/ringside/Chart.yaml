apiVersion: v2
name: ringside
description: Runs Spark-style jobs on Kubernetes beside the Cassandra replicas that hold their data
type: application
version: 0.1.0
appVersion: 0.1.0
# The CRDs' rules compare quantities, which CEL can from this release on.
kubeVersion: '>=1.29.0-0'
keywords: [cassandra, spark, operator]
