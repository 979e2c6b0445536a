export interface Route {
  /** Host IDs of the nodes that hold the data. */
  readonly replicas: readonly string[];
  /** Host IDs of the nodes on this machine. */
  readonly local: readonly string[];
  /** Any number that differs between requests, to spread them over equally good replicas. */
  readonly turn: number;
}

/**
 * The node to ask after `failures` failed attempts: a replica on this machine first, then the other replicas in turn.
 * Nothing when no replica is up, as far as this process can tell.
 */
export function chooseReplica(
  { replicas, local, turn }: Route,
  failures: number,
  isUp: (hostId: string) => boolean,
): string | undefined {
  const up = replicas.filter(isUp);
  const near = up.filter((hostId) => local.includes(hostId));
  const far = up.filter((hostId) => !local.includes(hostId));
  return [...rotated(near, turn), ...rotated(far, turn)][failures % up.length];
}

function rotated(hostIds: readonly string[], turn: number): string[] {
  const first = turn % hostIds.length;
  return [...hostIds.slice(first), ...hostIds.slice(0, first)];
}
