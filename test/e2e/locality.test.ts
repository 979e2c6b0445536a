import { expect, it } from '@jest/globals';

import { attach, expectedSiteTotals } from '../testbed/index.ts';
import { Job } from './harness/job.ts';
import { smallRing, UNREPLICATED } from './harness/places.ts';
import { answerWith, script, SITE_TOTALS } from './harness/script.ts';

const testbed = await attach();

const ROWS_PER_PAGE = 50;

it("runs executors only on the ring's two nodes, and Cassandra sees them read from their own", async () => {
  const ring = await smallRing(testbed);
  await using job = await Job.apply(testbed, ring.namespace, 'local-reads', {
    ring: 'metrics',
    script: script(`${answerWith(`${SITE_TOTALS} ORDER BY site`)} await pause('read');`),
    // More executors than the ring has nodes, and all of them kept, since Cassandra lists only open connections.
    executors: { max: 4, coreRequest: '100m', idleTimeout: '1h' },
    // Small pages make the scan's requests far outnumber those with which a client connects.
    conf: { 'spark.cassandra.input.fetch.sizeInRows': String(ROWS_PER_PAGE) },
  });
  const paused = await job.pausedAt('read');
  const { executors: counts } = await job.until('every executor is up', ({ executors }) => executors?.pending === 0);

  const executors = await job.executors();
  expect(executors).toHaveLength(counts!.created);
  expect(new Set(executors.map(({ spec }) => spec?.nodeName))).toEqual(new Set(testbed.nodes.slice(0, 2)));

  await using cassandra = await ring.connect();
  const nodeOf = new Map(executors.map(({ status, spec }) => [status?.podIP, spec?.nodeName]));
  const requests = { local: 0, remote: 0 };
  for (const { host, node } of cassandra.pods) {
    const clients = await cassandra.client.execute('SELECT address, request_count FROM system_views.clients', [], {
      host,
    });
    for (const { address, request_count } of clients.rows) {
      const from = nodeOf.get(String(address));
      if (from) requests[from === node ? 'local' : 'remote'] += Number(request_count);
    }
  }
  process.stderr.write(
    `Cassandra saw ${requests.local} requests from its own node and ${requests.remote} from the other.\n`,
  );
  expect(requests.local).toBeGreaterThanOrEqual((0.95 * UNREPLICATED.rows) / ROWS_PER_PAGE);
  expect(requests.local / (requests.local + requests.remote)).toBeGreaterThanOrEqual(0.95);

  await paused.resume();
  expect((await job.completes()).metrics?.localReadPercent).toBeGreaterThanOrEqual(95);
  expect(await job.answers()).toEqual([expectedSiteTotals(UNREPLICATED)]);
});
