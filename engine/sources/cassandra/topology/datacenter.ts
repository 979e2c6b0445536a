import { lookup } from 'node:dns/promises';

import { type Client, type EmptyCallback, type Host, type HostMap, policies, types } from 'cassandra-driver';

import { parseContactPoint } from '../client.ts';
import { cassandraError } from '../errors.ts';
import { addressOf, members } from '../ring.ts';

/** `contacted` and `all` have the datacenter of each contact point and of each node. */
export function chooseDatacenter(
  wanted: string | undefined,
  contacted: readonly string[],
  all: readonly string[],
): string {
  const list = (names: readonly string[]) => [...new Set(names)].sort().join(', ');

  if (wanted !== undefined) {
    if (all.includes(wanted)) return wanted;
    throw cassandraError('CASSANDRA_DATACENTER', {
      problem: `The ring has no datacenter "${wanted}", only ${list(all)}`,
    });
  }

  const [only, ...others] = new Set(contacted);
  if (only !== undefined && others.length === 0) return only;
  throw cassandraError('CASSANDRA_DATACENTER', { problem: `The contact points are in datacenters ${list(contacted)}` });
}

/** Keeps a client to one datacenter, which cassandra-driver's own policies need to be told before they connect. */
export class OneDatacenter extends policies.loadBalancing.RoundRobinPolicy {
  readonly #contactPoints: readonly string[];
  #name: string | undefined;

  constructor(contactPoints: readonly string[], wanted: string | undefined) {
    super();
    this.#contactPoints = contactPoints;
    this.#name = wanted;
  }

  /** Known once the client has connected. */
  get name(): string | undefined {
    return this.#name;
  }

  override init(client: Client, hosts: HostMap, callback: EmptyCallback): void {
    this.#choose(client).then(() => super.init(client, hosts, callback), callback);
  }

  /** The driver passes over ignored hosts in every query plan, and opens no connection to them. */
  override getDistance(host: Host): types.distance {
    return host.datacenter === this.#name ? types.distance.local : types.distance.ignored;
  }

  async #choose(client: Client): Promise<void> {
    const hosts = members(client);
    const all = hosts.map((host) => host.datacenter);
    const ambiguous = this.#name === undefined && new Set(all).size > 1;
    const addresses = ambiguous ? (await Promise.all(this.#contactPoints.map(addressesOf))).flat() : [];

    const contacted = [
      ...client.getState().getConnectedHosts(),
      ...hosts.filter((host) => addresses.includes(addressOf(host))),
    ].map((host) => host.datacenter);
    this.#name = chooseDatacenter(this.#name, contacted, all);
  }
}

/** A name that does not resolve is no contact point, as long as another one answered. */
async function addressesOf(contactPoint: string): Promise<string[]> {
  const found = await lookup(parseContactPoint(contactPoint).host, { all: true }).catch(() => []);
  return found.map(({ address }) => address);
}
