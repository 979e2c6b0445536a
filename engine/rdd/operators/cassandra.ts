/** Operators on records that have the key of a Cassandra table. */
import { crc32 } from 'node:zlib';

import { columnOf } from '../../arrow/values.ts';
import { present, RingsideError } from '../../errors/error.ts';
import { didYouMean } from '../../errors/suggest.ts';
import { type Chunks, decodeValue, encodeValue } from '../../records/frames.ts';
import { type KeyMap, splitFinder } from '../../sources/cassandra/pushdown/key-splits.ts';
import { sqlTypeOf } from '../../sources/cassandra/types/cql-type.ts';
import { columnEncoder } from '../../sources/cassandra/types/encode.ts';
import { fromSqlValue, isPlainObject } from '../../values/user-values.ts';
import { mapped } from '../chunks.ts';
import type { OperatorTable, Work } from './operator.ts';

export interface ReplicaLayout {
  readonly keys: KeyMap;
  /** For each split of `keys`, the numbers of the nodes that hold it. */
  readonly holders: readonly (readonly number[])[];
  readonly partitionsPerHost: number;
}

/** An object has them by name, and an array by position. For one column, any other record is the value itself. */
function keyOf(record: unknown, names: readonly string[]): unknown[] {
  const isObject = isPlainObject(record);
  const parts = isObject ? record : Array.isArray(record) ? record : [record];
  return names.map((name, position) => {
    const value = (parts as Record<string, unknown>)[isObject ? name : position];
    if (value !== undefined) return value;
    throw new RingsideError('FIELD_NOT_FOUND', `A record has no value for the key column "${name}".`);
  });
}

export interface RowLayout {
  /** The columns to write, and then what else the options name. */
  readonly names: readonly string[];
  readonly columnCount: number;
  /** Whether an object may have no other property. */
  readonly isStrict: boolean;
}

function valuesIn(record: unknown, { names, isStrict }: RowLayout): readonly unknown[] {
  if (!isPlainObject(record)) {
    const values: readonly unknown[] = Array.isArray(record) ? record : [record];
    if (values.length === names.length) return values;
    const message = `A record has ${values.length} values, and not ${names.length}: ${names.join(', ')}.`;
    throw new RingsideError('FIELD_STRUCT_LENGTH_MISMATCH', message);
  }

  const stranger = isStrict ? Object.keys(record).find((name) => !names.includes(name)) : undefined;
  if (stranger === undefined) return names.map((name) => (Object.hasOwn(record, name) ? record[name] : undefined));
  const message = `A record has "${stranger}", which is no column of the table.${didYouMean(stranger, names)}`;
  throw new RingsideError('FIELD_NOT_FOUND', message);
}

export const cassandraOperators = {
  /** Gives a record's values, and after them the names of the columns for which it has none. */
  cassandraRows({ input }: Work, layout: RowLayout) {
    const columns = layout.names.slice(0, layout.columnCount);
    return mapped(input, (record) => {
      const values = valuesIn(record, layout);
      return [...values, columns.filter((_name, position) => values[position] === undefined)];
    });
  },

  /** A record passes through a join as bytes, after the values of its key. */
  cassandraKeys: ({ input }: Work, { names }: { names: readonly string[] }) =>
    mapped(input, (record) => [...keyOf(record, names), encodeValue(record)]),

  cassandraPairs: ({ input }: Work, _none: null) =>
    mapped(input as Chunks<{ record: Uint8Array; row: unknown }>, ({ record, row }) => [decodeValue(record), row]),

  /** Gives each record after the number of its partition. Within its split, a key's own bytes choose the node and the place. */
  cassandraPlaces({ input }: Work, { keys, holders, partitionsPerHost }: ReplicaLayout) {
    const find = splitFinder(keys);
    const columns = keys.partitionKey.map(({ column }) => ({ ...column, sql: sqlTypeOf(column.type) }));
    const names = columns.map(({ name }) => name);

    return Iterator.from(input).map((chunk) => {
      const given = chunk.map((record) => keyOf(record, names));
      const encoders = columns.map(({ name, type, sql }, position) => {
        const values = given.map((key) => fromSqlValue(key[position], { name, type: sql, nullable: false }));
        return columnEncoder(type, columnOf(values, sql));
      });
      return chunk.map((record, row) => {
        const key = encoders.map((encode) => present(encode(row), 'key'));
        const nodes = present(holders[find(key)], 'replicas');
        const place = crc32(Buffer.concat(key)) % (nodes.length * partitionsPerHost);
        return [
          present(nodes[place % nodes.length], 'replica') * partitionsPerHost + Math.floor(place / nodes.length),
          record,
        ];
      });
    });
  },
} satisfies OperatorTable;
