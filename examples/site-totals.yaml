# Reads every sensor reading beside its replica, sums them by site through a shuffle, and writes the totals back.
apiVersion: ringside.dev/v1alpha1
kind: Job
metadata:
  name: site-totals
spec:
  ring: metrics
  sql: |
    INSERT INTO cassandra.iot.site_totals
    SELECT s.site, count(*) AS readings, sum(r.value) AS total
    FROM cassandra.iot.readings r
    JOIN cassandra.iot.sensors s ON r.sensor_id = s.sensor_id
    GROUP BY s.site
  executors:
    min: 0
    max: 3
    cores: 1
    memory: 1Gi
  shuffle:
    storageClass: local-ssd
    size: 2Gi
