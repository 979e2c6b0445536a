import { rangeIndexOf, type ReplicatedRange } from '../topology/placement.ts';
import { type TokenRange, totalWidth, width } from '../topology/tokens.ts';

export interface RingSplit {
  readonly ranges: readonly TokenRange[];
  /** Each of these holds all of the ranges. */
  readonly replicas: readonly string[];
}

/** Estimates can be wrong by orders of magnitude, and must not drown the scheduler. At the default size this is 50 TB. */
const MAX_SPLITS_BY_SIZE = 100_000;

export function splitCount(size: { tableBytes: number; splitBytes: number; parallelism: number }): number {
  const bySize = Math.min(MAX_SPLITS_BY_SIZE, Math.ceil(size.tableBytes / size.splitBytes));
  return Math.max(bySize, 2 * size.parallelism + 1);
}

/**
 * Cuts the ring into at least `count` splits, none wider than its share. A split never mixes replica sets, and the sets
 * take turns in the result, so that tasks started in order load all nodes alike.
 */
export function splitRing(ring: readonly ReplicatedRange[], count: number): RingSplit[] {
  const ringWidth = totalWidth(ring);
  const groups = Map.groupBy(ring, (range) => range.replicas.join());

  return [...groups.values()]
    .flatMap((group) => {
      const replicas = group[0]?.replicas ?? [];
      const pieces = cut(joinNeighbours(group), divideUp(totalWidth(group) * BigInt(count), ringWidth));
      return pieces.map((ranges, index) => ({ ranges, replicas, place: (index + 0.5) / pieces.length }));
    })
    .sort((a, b) => a.place - b.place)
    .map(({ ranges, replicas }) => ({ ranges, replicas }));
}

/** Splits with the ranges of another table's, which may be replicated otherwise: a range is cut where its replicas change. */
export function followSplits(
  splits: readonly (readonly TokenRange[])[],
  ring: readonly ReplicatedRange[],
): RingSplit[][] {
  const within = ({ start, end }: TokenRange) =>
    ring.slice(rangeIndexOf(start + 1n, ring), rangeIndexOf(end, ring) + 1).map((range) => ({
      start: range.start > start ? range.start : start,
      end: range.end < end ? range.end : end,
      replicas: range.replicas,
    }));

  return splits.map((ranges) => {
    const groups = Map.groupBy(ranges.flatMap(within), ({ replicas }) => replicas.join());
    return [...groups.values()].map((group) => ({ ranges: joinNeighbours(group), replicas: group[0]?.replicas ?? [] }));
  });
}

function divideUp(dividend: bigint, divisor: bigint): bigint {
  return (dividend + divisor - 1n) / divisor;
}

/** Each range costs at least one request. */
function joinNeighbours(ranges: readonly TokenRange[]): TokenRange[] {
  const joined: { start: bigint; end: bigint }[] = [];
  for (const { start, end } of ranges) {
    const last = joined.at(-1);
    if (last?.end === start) last.end = end;
    else joined.push({ start, end });
  }
  return joined;
}

/** Lays the ranges end to end and cuts that length into equal pieces. */
function cut(ranges: readonly TokenRange[], count: bigint): TokenRange[][] {
  const total = totalWidth(ranges);
  const pieces: TokenRange[][] = [];
  let piece: TokenRange[] = [];
  let taken = 0n;

  for (const range of ranges) {
    for (let start = range.start; start < range.end;) {
      const room = divideUp(total * BigInt(pieces.length + 1), count < total ? count : total) - taken;
      const next = { start, end: start + room < range.end ? start + room : range.end };
      piece.push(next);
      taken += width(next);
      start = next.end;
      if (width(next) === room) {
        pieces.push(piece);
        piece = [];
      }
    }
  }
  return pieces;
}
