/** Reading by key. */
import type { RecordBatch } from 'apache-arrow';

import { childOf } from '../../../arrow/values.ts';
import { present } from '../../../errors/error.ts';
import type { TaskContext } from '../../source.ts';
import { quote } from '../names.ts';
import type { KeyColumn } from '../pushdown/restrictions.ts';
import { fromHex, keyEncoder, listBytes } from '../pushdown/values.ts';
import { type ReplicatedRange, replicasOf } from '../topology/placement.ts';
import { routingKey } from '../topology/routing-key.ts';
import { partitionerNamed } from '../topology/tokens.ts';
import { excerpt } from '../types/codec.ts';
import type { Portion } from './cursors.ts';
import { type CassandraScan, selectorsOf, statementOf } from './statement.ts';

/** The bytes of the values of a scan's `key`. */
export type Key = Buffer[];

/** Every combination of the columns' values, the last changing fastest. A column with none has a gap. */
export function* constantKeys(columns: readonly KeyColumn[]): Generator<(string | undefined)[]> {
  const [first, ...rest] = columns;
  if (!first) {
    yield [];
    return;
  }
  for (const value of first.values ?? [undefined]) {
    for (const others of constantKeys(rest)) yield [value, ...others];
  }
}

/** Each row of the batches, which hold the columns that have no constants, with every combination of those. */
export function* joinedKeys(columns: readonly KeyColumn[], batches: readonly RecordBatch[]): Generator<Key> {
  const joined = columns.filter(({ values }) => !values);
  for (const constants of constantKeys(columns)) {
    for (const batch of batches) {
      const encoders = columns.map((part, position) => {
        const constant = constants[position];
        const bytes = constant === undefined ? undefined : fromHex(constant);
        return bytes ? () => bytes : keyEncoder(part.column.type, childOf(batch.data, joined.indexOf(part)));
      });
      for (let row = 0; row < batch.numRows; row++) {
        const key = encoders.map((encode) => encode(row));
        if (key.every((value) => value !== undefined)) yield key;
      }
    }
  }
}

/** Gives the replicas of a key, as the same array for all keys that have the same. */
function replicaFinder(scan: CassandraScan, ring: readonly ReplicatedRange[]): (key: Key) => readonly string[] {
  const sets = new Map(ring.map(({ replicas }) => [replicas.join(), replicas]));
  const [only = []] = sets.values();
  if (sets.size === 1) return () => only;

  const partitioner = partitionerNamed(scan.partitioner);
  const positions = scan.partitionKey.map((_name, position) => position);
  const ranges = ring.map((range) => ({ ...range, replicas: sets.get(range.replicas.join()) ?? [] }));
  return (key) => replicasOf(partitioner.tokenOf(routingKey(key, positions)), ranges);
}

interface Group {
  readonly replicas: readonly string[];
  /** The values that its keys share: all but the last. */
  readonly prefix: Key;
  readonly lasts: Buffer[];
}

/** Neighbours that have the same replicas and differ only in their last value, up to `most` together. */
function* keyGroups(keys: Iterable<Key>, replicasFor: (key: Key) => readonly string[], most: number): Generator<Group> {
  const open = new Map<readonly string[], Group>();
  let prefix: Key = [];

  for (const key of keys) {
    if (prefix.length < key.length - 1 || prefix.some((value, position) => key[position]?.equals(value) !== true)) {
      yield* open.values();
      open.clear();
      prefix = key.slice(0, -1);
    }
    const replicas = replicasFor(key);
    const group = open.get(replicas) ?? { replicas, prefix, lasts: [] };
    if (group.lasts.push(present(key.at(-1), 'key')) < most) open.set(replicas, group);
    else {
      open.delete(replicas);
      yield group;
    }
  }
  yield* open.values();
}

/** One request asks for several keys with IN, but only of a node that holds them all. */
export function* keyPortions(
  scan: CassandraScan,
  keys: Iterable<Key>,
  { ring, keysPerRequest }: { ring: readonly ReplicatedRange[]; keysPerRequest: number },
  { localReplicas: local, partition }: TaskContext,
): Generator<Portion> {
  const names = present(scan.key, 'key').map(({ column }) => quote(column.name));
  const statementWith = (operator: string) =>
    statementOf(
      scan,
      selectorsOf(scan),
      names.map((name, position) => `${name} ${position < names.length - 1 ? '=' : operator} ?`),
    );
  const [one, several] = [statementWith('='), statementWith('IN')];

  // Cassandra refuses an empty partition key, and so has no such row.
  const possible = Iterator.from(keys).filter((key) => scan.partitionKey.length > 1 || key[0]?.length !== 0);
  let turn = partition;
  for (const { replicas, prefix, lasts } of keyGroups(possible, replicaFinder(scan, ring), keysPerRequest)) {
    const { cql, values } = lasts.length === 1 ? one : several;
    const last = lasts.length === 1 ? lasts : [listBytes(lasts)];
    yield {
      route: { replicas, local, turn: turn++ },
      statement: () => ({ cql, values: [...prefix, ...last, ...values] }),
      name() {
        const first = [...prefix, ...lasts.slice(0, 1)].map((value) => excerpt(`0x${value.toString('hex')}`));
        return `the key (${first.join(', ')})${lasts.length > 1 ? ` and ${lasts.length - 1} more` : ''}`;
      },
    };
  }
}
