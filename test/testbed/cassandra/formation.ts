import { type Client, types } from 'cassandra-driver';

/**
 * Whether each of `size` nodes knows the tokens of all the others and can reach them. A node answers CQL before that,
 * and rows written then would go to replicas that do not own them.
 */
export async function isFormed(client: Client, size: number): Promise<boolean> {
  const hosts = client.hosts.values();
  if (hosts.length !== size) return false;

  const views = await Promise.all(
    hosts.map(async (host) => {
      const peers = await client.execute('SELECT tokens FROM system.peers_v2', [], { host });
      if (peers.rows.filter((peer) => peer.tokens).length !== size - 1) return false;

      // This table is empty and replicated, so reading it at ALL fails exactly when the node holds a peer to be down.
      await client.execute('SELECT * FROM system_traces.sessions LIMIT 1', [], {
        host,
        consistency: types.consistencies.all,
      });
      return true;
    }),
  );
  return views.every(Boolean);
}
