import { present } from '../../../errors/error.ts';
import { type TokenRange, unwrap } from './tokens.ts';

export interface Node {
  readonly hostId: string;
  readonly datacenter: string;
  readonly rack: string;
  readonly tokens: readonly bigint[];
}

/** A keyspace's `replication` map, as Cassandra stores it. */
export type Replication = Readonly<Record<string, string>>;

export interface ReplicatedRange extends TokenRange {
  /** Host IDs, sorted. Empty where the datacenter has no replica, or the strategy is not one of Cassandra's own. */
  readonly replicas: readonly string[];
}

/** Picks the replicas of a range from the nodes in ring order, starting with the range's owner. */
type Strategy = (clockwise: Iterable<Node>) => Node[];

/**
 * The whole ring in token order, with the replicas of each range in one datacenter. cassandra-driver has this too, but
 * keeps the tokens that it saw when it connected, and can name one node twice where racks are uneven.
 */
export function placeReplicas(
  nodes: readonly Node[],
  replication: Replication,
  datacenter: string,
  ring: TokenRange,
): ReplicatedRange[] {
  const owners = nodes
    .flatMap((node) => node.tokens.map((token) => ({ token, node })))
    .sort((a, b) => Number(a.token - b.token))
    // While a node is being replaced, the two may both claim a token.
    .filter(({ token }, index, all) => token !== all[index - 1]?.token);
  if (owners.length === 0) return [{ start: ring.start, end: ring.end, replicas: [] }];

  function* clockwise(from: number): Iterable<Node> {
    for (let step = 0; step < owners.length; step++) yield present(owners[(from + step) % owners.length], 'owner').node;
  }

  const strategy = strategyOf(
    replication,
    nodes.filter((node) => node.tokens.length > 0),
    datacenter,
  );
  return owners
    .flatMap(({ token }, index) => {
      const replicas = strategy(clockwise(index))
        .filter((node) => node.datacenter === datacenter)
        .map((node) => node.hostId)
        .sort();
      const previous = present(owners.at(index - 1), 'owner').token;
      return unwrap(previous, token, ring).map((range) => ({ ...range, replicas }));
    })
    .sort((a, b) => Number(a.start - b.start));
}

/** The place of the range that holds `token`, among ranges in token order. */
export function rangeIndexOf(token: bigint, ranges: readonly TokenRange[]): number {
  let [low, high] = [0, ranges.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (present(ranges[middle], 'range').end < token) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function replicasOf(token: bigint, ranges: readonly ReplicatedRange[]): readonly string[] {
  return present(ranges[rangeIndexOf(token, ranges)], 'range').replicas;
}

/** Whether the keyspace's definition leaves this datacenter out altogether. */
export function excludes(replication: Replication, datacenter: string): boolean {
  return strategyName(replication) === 'NetworkTopologyStrategy' && factor(replication[datacenter]) === 0;
}

function strategyName(replication: Replication): string | undefined {
  return replication.class?.split('.').at(-1);
}

function factor(text: string | undefined): number {
  return Number.parseInt(text ?? '0', 10);
}

function strategyOf(replication: Replication, nodes: readonly Node[], datacenter: string): Strategy {
  const local = nodes.filter((node) => node.datacenter === datacenter);
  switch (strategyName(replication)) {
    case 'SimpleStrategy':
      return firstDistinct(Math.min(factor(replication.replication_factor), nodes.length));
    case 'NetworkTopologyStrategy':
      return acrossRacks(factor(replication[datacenter]), local);
    case 'LocalStrategy':
      // Each node has rows of its own, so a scan that went to several would give a mixture that none of them holds.
      return () => local.slice(0, 1);
    default:
      return () => [];
  }
}

function firstDistinct(count: number): Strategy {
  return (clockwise) => {
    const replicas = new Set<Node>();
    for (const node of clockwise) {
      if (replicas.size === count) break;
      replicas.add(node);
    }
    return [...replicas];
  };
}

/** A rack is used again only as often as there are more replicas than racks. */
function acrossRacks(copies: number, local: readonly Node[]): Strategy {
  const candidates = new Set(local);
  const count = Math.min(copies, local.length);
  const rackCount = new Set(local.map((node) => node.rack)).size;

  return (clockwise) => {
    const replicas: Node[] = [];
    let repeats = copies - rackCount;
    for (const node of clockwise) {
      if (replicas.length === count) break;
      if (!candidates.has(node) || replicas.includes(node)) continue;
      const rackIsNew = replicas.every((replica) => replica.rack !== node.rack);
      if (rackIsNew || repeats-- > 0) replicas.push(node);
    }
    return replicas;
  };
}
