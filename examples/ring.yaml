# Adopts the Cassandra that runs behind the Service "cassandra". Apply it in that Service's namespace.
apiVersion: ringside.dev/v1alpha1
kind: CassandraRing
metadata:
  name: metrics
spec:
  service: cassandra
  credentials:
    secret: cassandra-credentials # with the keys username and password
