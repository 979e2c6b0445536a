# The smallest Job, which needs no Cassandra. Its output: kubectl logs hello-1-driver
apiVersion: ringside.dev/v1alpha1
kind: Job
metadata:
  name: hello
spec:
  sql: SELECT 6 * 7 AS answer
