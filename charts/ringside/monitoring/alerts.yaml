# Prometheus' alerting rules. The label `ringside_job` is a pod's ringside.dev/job, which the chart's PodMonitor copies.
groups:
  - name: ringside
    rules:
      - alert: RingsideJobSpilling
        expr: sum by (namespace, ringside_job) (increase(ringside_driver_spilled_bytes_total[15m])) > 10 * 2^30
        labels: { severity: info }
        annotations:
          summary: Job {{ $labels.namespace }}/{{ $labels.ringside_job }} spilled more than 10 GiB in 15 minutes.
          description: The Job's status.advice says whether it needs more partitions or more memory.

      - alert: RingsideJobThrottled
        expr: >-
          sum by (namespace, ringside_job) (rate(ringside_driver_throttled_seconds_total[10m]))
          / sum by (namespace, ringside_job) (rate(ringside_driver_task_seconds_total[10m])) > 0.5
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Job {{ $labels.namespace }}/{{ $labels.ringside_job }} waits for Cassandra more than half of the time.
          description: The ring's budget, a rate limit or an overloaded node holds it back. More executors will not help.

      - alert: RingsideLowLocality
        expr: >-
          sum by (namespace, ringside_job) (rate(ringside_driver_remote_bytes_total[10m]))
          > sum by (namespace, ringside_job) (rate(ringside_driver_local_bytes_total[10m]))
          and sum by (namespace, ringside_job) (rate(ringside_driver_replica_remote_bytes_total{replica_node!=""}[10m])) > 2^20
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Job {{ $labels.namespace }}/{{ $labels.ringside_job }} reads most of its data from other nodes.
          description: See that spec.executors.max is at least the size of the ring, and that the ring's nodes have room.

      # A counter's series begins with its first failure, which increase() cannot see.
      - alert: RingsideJobFailed
        expr: >-
          sum by (namespace, reason) (
            increase(ringside_jobs_finished_total{phase="Failed"}[15m]) > 0
            or (ringside_jobs_finished_total{phase="Failed"} unless ringside_jobs_finished_total{phase="Failed"} offset 15m)
          )
        labels: { severity: warning }
        annotations:
          summary: A Job in {{ $labels.namespace }} failed with {{ $labels.reason }}.
          description: See ringside status --namespace {{ $labels.namespace }}.
