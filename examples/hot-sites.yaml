# A TypeScript job, from a ConfigMap. Its output: kubectl logs hot-sites-1-driver
apiVersion: v1
kind: ConfigMap
metadata:
  name: hot-sites
data:
  hot-sites.ts: |
    import { Session } from '@ringside/core';

    const threshold = Number(process.argv[2]);
    const spark = await Session.builder().getOrCreate();

    const hot = await spark.sql(`
      SELECT s.site, count(*) AS readings
      FROM cassandra.iot.readings r
      JOIN cassandra.iot.sensors s ON r.sensor_id = s.sensor_id
      WHERE r.value > ${threshold}
      GROUP BY s.site
      ORDER BY s.site`);
    for (const { site, readings } of await hot.collect()) {
      console.log(`${site}: ${readings} readings above ${threshold}`);
    }

    await spark.stop();
---
apiVersion: ringside.dev/v1alpha1
kind: Job
metadata:
  name: hot-sites
spec:
  ring: metrics
  script:
    configMap: { name: hot-sites, key: hot-sites.ts }
  args: ['75']
  conf:
    spark.dynamicAllocation.maxExecutors: '2'
    spark.sql.shuffle.partitions: '8'
