import { type Client, errors, type Host, policies, type QueryOptions, type types } from 'cassandra-driver';

import { declaredSettings, type Settings } from '../../config/settings.ts';
import { present } from '../../errors/error.ts';
import type { Budget, PermitService } from '../../protocol/permits.ts';
import { NodeThrottle } from '../../throttle/node-throttle.ts';
import { credentialsOf, tlsOf } from './access.ts';
import { openClient, parseContactPoint } from './client.ts';
import { cassandraError } from './errors.ts';
import { completeRecovery } from './recovery.ts';
import { retrying } from './retry.ts';
import { members } from './ring.ts';
import { chooseReplica, type Route } from './topology/coordinator.ts';
import { OneDatacenter } from './topology/datacenter.ts';
import type { Node } from './topology/placement.ts';

/** A point read that every role may make, and that the node answers from its own storage. */
const PROBE = "SELECT key FROM system.local WHERE key = 'local'";

const HOSTS_LAST_MS = 1000;

/** A client that keeps to one datacenter, and that datacenter's nodes by host ID. */
export class Connection {
  readonly client: Client;
  readonly datacenter: string;
  readonly #permits: PermitService;
  readonly #throttles = new Map<string, NodeThrottle>();
  #hosts: ReadonlyMap<string, Host> | undefined;
  #listedAt = 0;

  constructor(client: Client, datacenter: string, permits: PermitService) {
    this.#permits = permits;
    this.client = client;
    this.datacenter = datacenter;
    for (const event of ['hostAdd', 'hostRemove', 'hostUp']) client.on(event, () => (this.#hosts = undefined));
    completeRecovery(client, (host) => host.datacenter === datacenter);
  }

  /** The nodes of all datacenters, as they are now. */
  nodes(): Node[] {
    return members(this.client).map(({ hostId, datacenter, rack, tokens }) => ({
      hostId: hostId.toString(),
      datacenter,
      rack,
      // A node that is still joining has none.
      tokens: ((tokens as string[] | null) ?? []).map(BigInt),
    }));
  }

  /** Where to send a request. With no replica in reach, any node of the datacenter may still be able to relay it. */
  target(route: Route, failures: number): Pick<QueryOptions, 'host'> {
    const hosts = this.#currentHosts();
    const hostId = chooseReplica(route, failures, (id) => hosts.get(id)?.isUp() ?? false);
    return { host: hostId === undefined ? undefined : hosts.get(hostId) };
  }

  /** As `target`, but always a node, since each has its own budget. */
  coordinator(route: Route, failures: number): Host {
    const host =
      this.target(route, failures).host ??
      this.target({ ...route, replicas: [...(this.#hosts?.keys() ?? [])] }, failures).host;
    if (host) return host;
    throw new errors.NoHostAvailableError({}, `No node of datacenter ${this.datacenter} is up`);
  }

  /** Shared by this process's tasks. */
  throttle(host: Host, budget: Budget): NodeThrottle {
    const hostId = host.hostId.toString();
    const key = `${hostId} ${budget.requestsInFlight} ${budget.bytesPerSecond} ${budget.latencyTargetMs}`;
    let throttle = this.#throttles.get(key);
    if (!throttle) {
      const probe = () => this.client.execute(PROBE, [], this.target({ replicas: [hostId], local: [], turn: 0 }, 0));
      throttle = new NodeThrottle({ hostId, budget, probe }, this.#permits);
      this.#throttles.set(key, throttle);
    }
    return throttle;
  }

  /** The host ID of the node that answered. */
  answererOf(result: types.ResultSet): Host | undefined {
    return this.client.hosts.get(result.info.queriedHost);
  }

  /** The rows of a statement that any node can answer, up to `limit`. `action` completes "Cannot ..." if it fails. */
  async rows(
    { action, cql, values = [], limit = Infinity, consistency }: Statement,
    settings: Settings,
  ): Promise<types.Row[]> {
    const rows: types.Row[] = [];
    let pageState: string | undefined;
    do {
      const options = { pageState, consistency, readTimeout: settings.get('spark.cassandra.read.timeoutMS') };
      const page = await retrying(() => this.client.execute(cql, values, options), {
        retries: settings.get('spark.cassandra.query.retry.count'),
        failure: (reason, errorOptions) => cassandraError('CASSANDRA_REQUEST_FAILED', { action, reason }, errorOptions),
      });
      if (page.rowLength > 0) rows.push(...page.rows);
      pageState = page.pageState;
    } while (pageState && rows.length < limit);
    return rows;
  }

  /** No event tells of two nodes that have swapped addresses, so the list also goes stale by itself. */
  #currentHosts(): ReadonlyMap<string, Host> {
    const now = performance.now();
    if (this.#hosts && now < this.#listedAt + HOSTS_LAST_MS) return this.#hosts;
    this.#listedAt = now;
    return (this.#hosts = this.#localHosts());
  }

  /** A node that moved is listed under both addresses for a while, and the one that is up must win. */
  #localHosts(): Map<string, Host> {
    const local = members(this.client).filter((host) => host.datacenter === this.datacenter);
    local.sort((a, b) => Number(a.isUp()) - Number(b.isUp()));
    return new Map(local.map((host) => [host.hostId.toString(), host]));
  }
}

interface Statement {
  readonly action: string;
  readonly cql: string;
  readonly values?: string[];
  readonly limit?: number;
  readonly consistency?: types.consistencies;
}

async function connect(settings: Settings, permits: PermitService): Promise<Connection> {
  const contactPoints = settings
    .get('spark.cassandra.connection.host')
    .split(',')
    .map((contactPoint) => contactPoint.trim())
    .filter(Boolean);
  const address = {
    contactPoints,
    port: settings.get('spark.cassandra.connection.port'),
    credentials: await credentialsOf(settings),
    tls: await tlsOf(
      settings,
      contactPoints.map((contactPoint) => parseContactPoint(contactPoint).host),
    ),
  };

  const datacenter = new OneDatacenter(contactPoints, settings.get('spark.cassandra.connection.localDC'));
  const minReconnectMs = settings.get('spark.cassandra.connection.reconnectionDelayMS.min');
  const maxReconnectMs = Math.max(minReconnectMs, settings.get('spark.cassandra.connection.reconnectionDelayMS.max'));
  const client = await openClient(address, {
    policies: {
      loadBalancing: datacenter,
      // The driver's own retries neither pause nor know the replicas.
      retry: new policies.retry.FallthroughRetryPolicy(),
      reconnection: new policies.reconnection.ExponentialReconnectionPolicy(minReconnectMs, maxReconnectMs),
    },
    socketOptions: { connectTimeout: settings.get('spark.cassandra.connection.timeoutMS') },
  });
  return new Connection(client, present(datacenter.name, 'datacenter'), permits);
}

const connectionKeys = [...declaredSettings.keys()].filter((key) => /^spark\.cassandra\.(connection|auth)\./.test(key));

/** One connection for each configuration, opened when it is first needed. */
export class Connections {
  readonly #open = new Map<string, Promise<Connection>>();
  readonly #permits: PermitService;

  constructor(permits: PermitService) {
    this.#permits = permits;
  }

  async get(settings: Settings): Promise<Connection> {
    const key = JSON.stringify(connectionKeys.map((setting) => settings.text(setting)));
    let connection = this.#open.get(key);
    if (!connection) {
      connection = connect(settings, this.#permits);
      this.#open.set(key, connection);
      connection.catch(() => this.#open.delete(key));
    }
    return connection;
  }

  async close(): Promise<void> {
    const connections = [...this.#open.values()];
    this.#open.clear();
    await Promise.allSettled(connections.map(async (connection) => (await connection).client.shutdown()));
  }
}
