import { expect } from '@jest/globals';

import { slow } from '../sampling.ts';
import { attach, LOCAL_SSD } from '../testbed/index.ts';
import { Job } from './harness/job.ts';
import { PLAIN_NAMESPACE } from './harness/places.ts';
import { answerWith, script } from './harness/script.ts';

const testbed = await attach();
const metadata = { namespace: PLAIN_NAMESPACE, name: 'lake' };

/** The claim is on one node's disk, so Kubernetes puts every pod that has it there. */
const onLake = {
  volumes: [{ mountPath: '/lake', persistentVolumeClaim: { claimName: 'lake' } }],
  conf: { 'spark.sql.warehouse.dir': '/lake/warehouse' },
  executors: { max: 1 },
};

slow("waits for its claim, and leaves on it a table that a later Job's pods read", async () => {
  await testbed.kubectl(['delete', 'pvc', 'lake', '--ignore-not-found', `--namespace=${PLAIN_NAMESPACE}`]);
  {
    const sql = 'CREATE TABLE numbers PARTITIONED BY (p) AS SELECT id, id % 4 AS p FROM range(100)';
    await using writer = await Job.apply(testbed, PLAIN_NAMESPACE, 'lake-writer', { ...onLake, sql });
    expect((await writer.reaches('VolumeNotFound')).message).toContain('PersistentVolumeClaim "lake"');

    const spec = {
      storageClassName: LOCAL_SSD,
      accessModes: ['ReadWriteOnce'],
      resources: { requests: { storage: '100Mi' } },
    };
    await testbed.apply({ apiVersion: 'v1', kind: 'PersistentVolumeClaim', metadata, spec });
    expect((await writer.completes()).metrics).toMatchObject({ rowsWritten: 100, filesWritten: 4 });
  }

  await testbed.apply({ apiVersion: 'v1', kind: 'Secret', metadata, stringData: { LAKE_OWNER: 'analytics' } });
  await using reader = await Job.apply(testbed, PLAIN_NAMESPACE, 'lake-reader', {
    ...onLake,
    envFrom: [{ secretRef: { name: 'lake' } }],
    script: script(`${answerWith('SELECT count(*) AS n FROM numbers WHERE p = 1')} answer(process.env.LAKE_OWNER);`),
  });
  expect((await reader.completes()).metrics).toMatchObject({ partitionsRead: 1, partitionsSkipped: 3 });
  expect(await reader.answers()).toEqual([[{ n: 25 }], 'analytics']);
});
