/** What the operator asks of a managed ring's nodes in CQL, as their superuser. */
import { messageOf } from '../../../../engine/protocol/wording.ts';
import { localNode, type RingAddress, withOneNode } from '../../../../engine/sources/cassandra/ring.ts';
import { CQL_PORT } from '../../../pods/cassandra/start-script.ts';
import { ROLES } from './decide.ts';
import { membersOf, type Sighting, type Survey, type View } from './model.ts';

type Session = Parameters<Parameters<typeof withOneNode>[1]>[0];

export type Login = NonNullable<RingAddress['credentials']>;

/** Cassandra makes this role by itself, some seconds after the first node has started. */
export const BUILT_IN: Login = { username: 'cassandra', password: 'cassandra' };

/** The number of the consistency level in Cassandra's protocol. */
const ALL = 5;

function addressOf(address: string | undefined, credentials: Login): RingAddress {
  return { contactPoints: address === undefined ? [] : [address], port: CQL_PORT, credentials };
}

/** These statements take no bound values. */
function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** A factor such as `3/1`, with transient replicas, needs as many nodes as its first number says. */
function factorIn(replication: Record<string, string>, datacenter: string): number {
  const key = replication.class?.endsWith('NetworkTopologyStrategy') ? datacenter : 'replication_factor';
  return parseInt(replication[key] ?? '0', 10) || 0;
}

/** No table says which peers a node holds to be down, but a read of every range at ALL needs each of them. */
async function seesAllUp(client: Session, size: number, factorOfRoles = 0): Promise<boolean> {
  if (size === 1) return true;
  // Around a change of size, the roles have more replicas than there are nodes. Traces have two.
  const table = factorOfRoles <= size ? `${ROLES}.roles` : 'system_traces.sessions';
  return client.execute(`SELECT count(*) FROM ${table}`, [], { consistency: ALL }).then(Boolean, () => false);
}

function sight(address: RingAddress, datacenter: string): Promise<Sighting> {
  return withOneNode(address, async (client) => {
    const rows = async (query: string) => (await client.execute(query, [], { fetchSize: 100_000 })).rows;
    const [local] = await rows("SELECT host_id, schema_version FROM system.local WHERE key = 'local'");
    const peers = (await rows('SELECT host_id, peer FROM system.peers_v2'))
      .filter((peer) => peer.get('host_id') !== null)
      .map((peer) => ({ hostId: String(peer.get('host_id')), address: String(peer.get('peer')) }));
    const factors = new Map(
      (await rows('SELECT keyspace_name, replication FROM system_schema.keyspaces')).map((row) => [
        String(row.get('keyspace_name')),
        factorIn(row.get('replication') as Record<string, string>, datacenter),
      ]),
    );

    return {
      hostId: String(local?.get('host_id')),
      schemaVersion: String(local?.get('schema_version')),
      peers,
      factors,
      seesAllUp: await seesAllUp(client, peers.length + 1, factors.get(ROLES)),
    };
  });
}

export async function survey(view: View, login: Login, datacenter: string): Promise<Survey> {
  const asked = membersOf(view).map(async ({ name, pod }) => {
    const failure = (error: unknown) => ({ error: `Pod ${name} does not answer. ${messageOf(error)}` });
    return [name, await sight(addressOf(pod?.address, login), datacenter).catch(failure)] as const;
  });
  return new Map(await Promise.all(asked));
}

export function hostIdAt(address: string | undefined, login: Login): Promise<string> {
  return withOneNode(addressOf(address, login), async (client) => (await localNode(client)).hostId);
}

/** Makes the superuser, and shuts the built-in role out. Whichever part was done before, it can be called again. */
export async function secure(address: string | undefined, login: Login): Promise<void> {
  const role = `${quoted(login.username)} WITH SUPERUSER = true AND LOGIN = true AND PASSWORD = ${quoted(login.password)}`;
  const closing = `ALTER ROLE ${BUILT_IN.username} WITH SUPERUSER = false AND LOGIN = false`;

  // If this fails and was not done before, the next login fails too. Its own error could quote the password.
  await withOneNode(addressOf(address, BUILT_IN), (client) =>
    client.execute(`CREATE ROLE IF NOT EXISTS ${role}`),
  ).catch(() => undefined);
  await withOneNode(addressOf(address, login), (client) => client.execute(closing));
}

export async function replicateRoles(
  address: string | undefined,
  login: Login,
  datacenter: string,
  factor: number,
): Promise<void> {
  const replication = `{'class': 'NetworkTopologyStrategy', ${quoted(datacenter)}: ${factor}}`;
  await withOneNode(addressOf(address, login), (client) =>
    client.execute(`ALTER KEYSPACE ${ROLES} WITH replication = ${replication}`),
  );
}
