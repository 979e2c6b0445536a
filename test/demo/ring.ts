/** The demo's ring, which the operator runs. */
import { readFile } from 'node:fs/promises';

import { parse } from 'yaml';

import type { RingStatus } from '../../operator/api/ring.ts';
import { DEMO_READINGS, loadReadings, type Ring, smallNodes, type Testbed, waitFor } from '../testbed/index.ts';
import { hasReadings } from '../testbed/readings.ts';
import { Narrator, print } from './terminal.ts';

export const RING = 'metrics';

/** Long enough for kind's nodes to pull the image. */
const PATIENCE = { timeoutMs: 900_000, intervalMs: 1000 };

export async function startRing(testbed: Testbed, { namespace }: Ring): Promise<void> {
  const example = await readFile(new URL('../../examples/managed-ring.yaml', import.meta.url), 'utf8');
  print(`\n${example}\nHere it also gets the testbed's image, a small heap and short pauses.\n`);

  const manifest = parse(example) as { metadata: object; spec: { managed: object } };
  Object.assign(manifest.metadata, { namespace });
  Object.assign(manifest.spec.managed, smallNodes(testbed.cassandraImage));
  await testbed.apply({ apiVersion: 'v1', kind: 'Namespace', metadata: { name: namespace } }, manifest);

  const narrator = new Narrator();
  const look = async () => {
    const { status } = await testbed.get<{ status?: RingStatus }>([`ring/${RING}`, `--namespace=${namespace}`]);
    if (status && /founding|joining|Nodes that/.test(status.message)) narrator.tell(status.message);
    if (status?.reason !== 'Settled') throw new Error(status?.message);
    return true;
  };
  await waitFor('the ring to settle', look, PATIENCE);
}

/** A cluster that was left running may have them from an earlier run. */
export async function fillRing(ring: Ring): Promise<void> {
  const { rows, replicationFactor } = DEMO_READINGS;
  print(`\nLoading ${rows.toLocaleString('en')} readings, at replication factor ${replicationFactor}.`);

  await using connection = await ring.connect();
  const { client } = connection;
  if (await hasReadings(client, DEMO_READINGS)) await client.execute('TRUNCATE iot.site_totals');
  else await loadReadings(client, ring, DEMO_READINGS);
}
