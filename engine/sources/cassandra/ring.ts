import { type Client, type EmptyCallback, type Host, type HostMap, policies, types } from 'cassandra-driver';

import { RingsideError } from '../../errors/error.ts';
import { openClient, type RingAddress } from './client.ts';
import { mayPass, reasonOf } from './driver-errors.ts';

export type { RingAddress };

export interface RingHost {
  readonly hostId: string;
  /** The IP address at which the node serves clients, without a port. */
  readonly address: string;
  readonly datacenter: string;
  readonly rack: string;
  readonly version: string;
}

export interface Ring {
  readonly clusterName: string;
  readonly partitioner: string;
  /** The nodes of every datacenter, up or down, in the order of their host IDs. */
  readonly hosts: RingHost[];
}

const TIMEOUT_MS = 3000;

/** One node knows the whole ring, so no other is dialled, and it does not matter which datacenter that one is in. */
class FirstContactOnly extends policies.loadBalancing.RoundRobinPolicy {
  #contacted: Host[] = [];

  override init(client: Client, hosts: HostMap, callback: EmptyCallback): void {
    this.#contacted = client.getState().getConnectedHosts();
    super.init(client, hosts, callback);
  }

  override getDistance(host: Host): types.distance {
    return this.#contacted.includes(host) ? types.distance.local : types.distance.ignored;
  }
}

/** Connects to one of the contact points, and to no other node. A rejection's message can be shown to the user as it is. */
export async function withOneNode<Answer>(
  address: RingAddress,
  use: (client: Client) => Promise<Answer>,
): Promise<Answer> {
  const client = await openClient(address, {
    policies: { loadBalancing: new FirstContactOnly() },
    socketOptions: { connectTimeout: TIMEOUT_MS, readTimeout: TIMEOUT_MS },
  });

  try {
    return await use(client);
  } catch (error) {
    const detail = `A request to ${address.contactPoints.join(', ')} failed (${reasonOf(error)}).`;
    throw new RingsideError('CASSANDRA_UNREACHABLE', detail, { transient: mayPass(error) });
  } finally {
    await client.shutdown();
  }
}

/** Asks one of the contact points who is in its ring. */
export function readRing(address: RingAddress): Promise<Ring> {
  return withOneNode(address, async (client) => {
    const local = await localNode(client);
    // The client knows the node that it dialled by the address that it dialled.
    const hosts = members(client)
      .map(describe)
      .map((host) => (host.hostId === local.hostId ? { ...host, address: local.address ?? host.address } : host));
    const { clusterName, partitioner } = local;
    return { clusterName, partitioner, hosts: hosts.sort((a, b) => a.hostId.localeCompare(b.hostId)) };
  });
}

/** What a node says of itself. In older releases, one that listens on every address names none. */
export async function localNode(client: Client, host?: Host) {
  const query = "SELECT cluster_name, partitioner, host_id, rpc_address FROM system.local WHERE key = 'local'";
  const row = (await client.execute(query, [], { host })).first();
  const address = String(row.get('rpc_address') ?? '::');
  return {
    clusterName: String(row.get('cluster_name')),
    partitioner: String(row.get('partitioner')),
    hostId: String(row.get('host_id')),
    address: ['0.0.0.0', '::'].includes(address) ? undefined : address,
  };
}

/** The nodes that the client knows, without those that gossip has only half described so far. */
export function members(client: Client): Host[] {
  return client.hosts.values().filter((host: Partial<Host>) => host.hostId && host.datacenter && host.rack);
}

/** cassandra-driver spells every endpoint `address:port`, with no brackets around an IPv6 address. */
export function addressOf(host: Host): string {
  return host.address.slice(0, host.address.lastIndexOf(':'));
}

function describe(host: Host): RingHost {
  return {
    hostId: host.hostId.toString(),
    address: addressOf(host),
    datacenter: host.datacenter,
    rack: host.rack,
    version: host.cassandraVersion,
  };
}
