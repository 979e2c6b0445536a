/** From partition keys to the splits that hold them, on the driver and in the kernel. It does not load cassandra-driver. */
import { hash } from 'node:crypto';

import type { Data } from 'apache-arrow';

import { column } from '../../../arrow/values.ts';
import type { ColumnFunction } from '../../../functions/definition.ts';
import { INT } from '../../../plan/types.ts';
import { rangeIndexOf } from '../topology/placement.ts';
import { routingKey } from '../topology/routing-key.ts';
import { partitionerNamed } from '../topology/tokens.ts';
import { sqlTypeOf } from '../types/cql-type.ts';
import type { KeyColumn } from './restrictions.ts';
import { fromHex, keyEncoder } from './values.ts';

/** A token range with its bounds as decimal text, since they have up to 128 bits. */
export interface Bounds {
  readonly start: string;
  readonly end: string;
}

/** Plain data that says where each key belongs. */
export interface KeyMap {
  readonly partitioner: string;
  readonly partitionKey: readonly KeyColumn[];
  /** For each split, its ranges. Together they are the ring. */
  readonly splits: readonly (readonly Bounds[])[];
}

/** Takes the bytes of a key's values, the first of which are those of the partition key. */
export function splitFinder({ partitioner, partitionKey, splits }: KeyMap): (key: Buffer[]) => number {
  const ring = partitionerNamed(partitioner);
  const positions = partitionKey.map((_column, position) => position);
  const ranges = splits
    .flatMap((bounds, split) => bounds.map(({ start, end }) => ({ start: BigInt(start), end: BigInt(end), split })))
    .sort((a, b) => Number(a.start - b.start));
  return (key) => ranges[rangeIndexOf(ring.tokenOf(routingKey(key, positions)), ranges)]?.split ?? 0;
}

/**
 * Takes a `KeyMap` in JSON, and gives a function of the columns that have no `values`. Where a column has several, the first
 * decides. A key that no row can have goes to the first split.
 */
export function splitFunction(json: string): ColumnFunction {
  const map = JSON.parse(json) as KeyMap;
  const joined = map.partitionKey.filter(({ values }) => !values);
  let find: ReturnType<typeof splitFinder> | undefined;

  return {
    name: `cassandra split ${hash('sha256', json)}`,
    parameters: joined.map((part) => sqlTypeOf(part.column.type)),
    returns: INT,
    overColumns(columns: readonly Data[], length: number) {
      find ??= splitFinder(map);
      const encoders = map.partitionKey.map((part) => {
        const data = columns[joined.indexOf(part)];
        const constant = part.values?.slice(0, 1).map(fromHex)[0];
        return data ? keyEncoder(part.column.type, data) : () => constant;
      });

      const data = new Int32Array(length);
      for (let row = 0; row < length; row++) {
        const key = encoders.map((encode) => encode(row));
        if (key.every((value) => value !== undefined)) data[row] = find(key);
      }
      return column(INT, { length, data });
    },
  };
}
