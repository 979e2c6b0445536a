/** Every manifest in examples/, applied as a user would. */
import { readdirSync } from 'node:fs';

import { expect, it } from '@jest/globals';

import type { RingStatus } from '../../operator/api/ring.ts';
import { sampled } from '../sampling.ts';
import { attach, DEMO_READINGS, expectedSiteTotals } from '../testbed/index.ts';
import { Job } from './harness/job.ts';

const testbed = await attach();
const { namespace } = testbed.ring;

async function applied(example: string): Promise<Job> {
  const job = new Job(testbed, namespace, example);
  await job.delete();
  await job.kubectl('apply', `--filename=examples/${example}.yaml`);
  return job;
}

const checks: Record<string, () => Promise<void>> = {
  async 'ring.yaml'() {
    await using ring = await testbed.ring.connect();
    const expected = [];
    for (const { name, node, address, host } of ring.pods) {
      const local = (
        await ring.client.execute('SELECT host_id, data_center, rack FROM system.local', [], { host })
      ).first();
      expected.push({
        hostId: String(local.host_id),
        datacenter: local.data_center,
        rack: local.rack,
        pod: name,
        node,
        address,
      });
    }

    const { status } = await testbed.get<{ status: RingStatus }>(['ring/metrics', `--namespace=${namespace}`]);
    expect(status).toMatchObject({ phase: 'Ready', size: 3, members: expected });
  },

  // The demo runs it, and rings.test.ts a smaller one.
  async 'managed-ring.yaml'() {
    const flags = ['--filename=examples/managed-ring.yaml', '--namespace=default', '--dry-run=server', '--output=json'];
    expect(JSON.parse(await testbed.kubectl(['apply', ...flags]))).toMatchObject({
      spec: { managed: { nodes: 3, image: 'cassandra:5.0', racks: [{ name: 'rack1' }], whenDeleted: 'Retain' } },
    });
  },

  async 'site-totals.yaml'() {
    await using ring = await testbed.ring.connect();
    await ring.client.execute('TRUNCATE iot.site_totals');

    await using job = await applied('site-totals');
    const { metrics } = await job.completes();

    const { rows } = await ring.client.execute('SELECT * FROM iot.site_totals');
    const totals = rows.map(({ site, readings, total }) => ({
      site: site as string,
      readings: Number(readings),
      total,
    }));
    expect(totals.sort((a, b) => a.site.localeCompare(b.site))).toEqual(expectedSiteTotals());
    expect(metrics?.rowsWritten).toBe(totals.length);
    expect(metrics?.shuffleBytes).toBeGreaterThan(0);
    expect(metrics?.localReadPercent).toBeGreaterThanOrEqual(95);
  },

  async 'hot-sites.yaml'() {
    await using job = await applied('hot-sites');
    expect((await job.completes()).executors?.max).toBe(2);

    const expected = expectedSiteTotals(DEMO_READINGS, ({ value }) => value > 75);
    expect((await job.log()).match(/^.* above .*$/gm)).toEqual(
      expected.map(({ site, readings }) => `${site}: ${readings} readings above 75`),
    );
    await job.kubectl('delete', '--filename=examples/hot-sites.yaml');
  },

  async 'hello.yaml'() {
    await using job = await applied('hello');
    await job.kubectl('wait', 'rjob/hello', '--for=condition=Complete', '--timeout=120s');
    expect(await job.kubectl('logs', 'hello-1-driver')).toMatch(/answer[\s\S]*\|\s*42\s*\|/);
  },
};

const manifests = readdirSync(new URL('../../examples', import.meta.url)).filter((file) => file.endsWith('.yaml'));

it.each(sampled(manifests, 4))('examples/%s does what it says', async (file) => {
  expect(Object.keys(checks)).toContain(file);
  await checks[file]!();
});
