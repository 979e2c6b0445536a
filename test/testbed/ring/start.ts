import { randomBytes } from 'node:crypto';
import { types } from 'cassandra-driver';
import { isFormed } from '../cassandra/formation.ts';
import { apply, kubectl } from '../cluster/clients.ts';
import { waitFor } from '../host/wait.ts';
import { connectToPods, type Credentials } from './connection.ts';
import { POD_SELECTOR, ringManifest, type RingShape } from './manifest.ts';
import { Ring } from './ring.ts';

/** Cassandra makes this role by itself, a moment after enough nodes have met. */
const BUILT_IN_SUPERUSER: Credentials = { username: 'cassandra', password: 'cassandra' };

/** Long enough for kind's nodes to pull the image. */
const START_TIMEOUT_MS = 600_000;

/** Starts a ring unless it is there already, and waits until all of it takes the Secret's credentials. */
export async function startRing(shape: RingShape): Promise<Ring> {
  const ring = new Ring(shape.namespace);
  const size = shape.nodes.length;
  await apply(...ringManifest(shape));

  try {
    const allReady = async () => (await ring.pods()).length === size;
    await waitFor('the Cassandra pods', allReady, { timeoutMs: START_TIMEOUT_MS, intervalMs: 1000 });

    const secret = await kubectl(['get', 'secret', ring.secret, `--namespace=${ring.namespace}`, '--ignore-not-found']);
    if (!secret) await createRole(ring, size);
  } catch (error) {
    throw new Error(`${(error as Error).message}\n${await describe(ring)}`, { cause: error });
  }
  return ring;
}

/** The Secret comes last, so its presence says that the ring has formed and that the role exists. */
async function createRole(ring: Ring, size: number): Promise<void> {
  const stringData = { username: 'ringside', password: randomBytes(16).toString('hex') };
  const { username, password } = stringData;

  await waitFor('the ring to form', async () => {
    const { client, close } = await connectToPods(ring.namespace, await ring.pods(), BUILT_IN_SUPERUSER);
    try {
      if (!(await isFormed(client, size))) return false;

      await client.execute(`DROP ROLE IF EXISTS ${username}`);
      await client.execute(
        `CREATE ROLE ${username} WITH SUPERUSER = true AND LOGIN = true AND PASSWORD = '${password}'`,
      );
      // Reading at ALL repairs any replica that the write has not reached.
      return await client.execute('SELECT * FROM system_auth.roles', [], { consistency: types.consistencies.all });
    } finally {
      await close();
    }
  });

  const metadata = { namespace: ring.namespace, name: ring.secret };
  await apply({ apiVersion: 'v1', kind: 'Secret', metadata, stringData });
}

async function describe({ namespace }: Ring): Promise<string> {
  const reports = [
    ['get', 'pods'],
    ['events', '--types=Warning'],
    ['logs', `--selector=${POD_SELECTOR}`, '--prefix', '--tail=5'],
  ].map((args) => kubectl([...args, `--namespace=${namespace}`]).catch(String));
  return (await Promise.all(reports)).join('\n');
}
