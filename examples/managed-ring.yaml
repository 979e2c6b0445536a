# Has the operator run a ring of three nodes, in place of the one that ring.yaml adopts.
apiVersion: ringside.dev/v1alpha1
kind: CassandraRing
metadata:
  name: metrics
spec:
  managed:
    nodes: 3
    storage: { size: 10Gi }
