import type { Data, RecordBatch } from 'apache-arrow';

import { valuesOf } from '../../../arrow/values.ts';
import { MAX_TTL_SECONDS } from '../../../config/cassandra.ts';
import { present } from '../../../errors/error.ts';
import { STRING } from '../../../plan/types.ts';
import { MAX_KEY_BYTES } from '../bounds.ts';
import { columnEncoder } from '../types/encode.ts';
import { int32 } from '../types/integers.ts';
import { UnfitValue } from '../types/unfit.ts';
import { writeError } from './errors.ts';
import type { Binding, RowStatement } from './statement.ts';
import { nextWriteTime } from './write-time.ts';

/** The CQL bytes of a row's values. Null deletes what is stored, and `undefined` leaves it alone. */
export type Values = (Buffer | null | undefined)[];

type ValueEncoder = (row: number) => Values[number];

function int64(value: bigint): Buffer {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeBigInt64BE(value);
  return bytes;
}

/** The plan has let through only whole numbers of any width, and timestamps. */
function integerAt(data: Data, row: number): number | bigint | undefined {
  return data.getValid(row) ? (data.values as ArrayLike<number | bigint>)[row] : undefined;
}

/** Null is what `ttl()` gives for a value that never expires, and to Cassandra that is 0. */
function ttlOf(value: number | bigint = 0): Buffer {
  if (value < 0 || value > MAX_TTL_SECONDS) throw new UnfitValue(`${value} is not a TTL from 0 to ${MAX_TTL_SECONDS}`);
  return int32(Number(value));
}

function checkKey(value: Buffer | null): Buffer {
  if (!value) throw new UnfitValue('it is part of the primary key, and a row has null for it');
  if (value.length > MAX_KEY_BYTES) {
    throw new UnfitValue(`it is part of the primary key, and a value has ${value.length} bytes, over ${MAX_KEY_BYTES}`);
  }
  return value;
}

function encoderOf(binding: Binding, batch: RecordBatch): ValueEncoder {
  if (binding.kind === 'now') return nextWriteTime;
  if (binding.kind === 'fixed-ttl' || binding.kind === 'fixed-writetime') {
    const bytes = binding.kind === 'fixed-ttl' ? int32(binding.seconds) : int64(BigInt(binding.microseconds));
    return () => bytes;
  }

  const data = present(batch.data.children[binding.field], `column ${binding.name}`);
  switch (binding.kind) {
    case 'ttl':
      return (row) => ttlOf(integerAt(data, row));
    case 'writetime':
      return (row) => {
        const microseconds = integerAt(data, row);
        return microseconds === undefined ? nextWriteTime() : int64(BigInt(microseconds));
      };
    case 'column': {
      const encode = columnEncoder(binding.type, data);
      if (binding.onNull === 'fail') return (row) => checkKey(encode(row));
      const absent = { delete: null, skip: undefined, 'no-elements': int32(0) }[binding.onNull];
      return (row) => encode(row) ?? absent;
    }
  }
}

type Layout = Pick<RowStatement, 'bindings' | 'unset'>;

/** Gives the way to turn those nulls of a row that it names into unset values. */
function unsetter(batch: RecordBatch, { bindings, unset }: Layout, table: string) {
  if (!unset) return undefined;
  const data = present(batch.data.children[unset.field], `column ${unset.name}`);
  const lists = valuesOf(data, { kind: 'array', element: STRING }) as (string[] | null)[];
  const positions = new Map(bindings.flatMap((binding, at) => (binding.kind === 'column' ? [[binding.name, at]] : [])));

  return (values: Values, row: number) => {
    for (const name of lists[row] ?? []) {
      const position = positions.get(name);
      if (position === undefined) {
        const reason = `"${name}" is not the exact name of a column that is written`;
        throw writeError('CASSANDRA_VALUE_NOT_WRITABLE', { table, column: unset.name, reason });
      }
      values[position] ??= undefined;
    }
  };
}

export function rowEncoder(batch: RecordBatch, layout: Layout, table: string): (row: number) => Values {
  const { bindings } = layout;
  const leaveUnset = unsetter(batch, layout, table);
  const encoders = bindings.map((binding) => encoderOf(binding, batch));
  return (row) => {
    const values: Values = [];
    try {
      for (const encode of encoders) values.push(encode(row));
      leaveUnset?.(values, row);
      return values;
    } catch (error) {
      const failed = bindings[values.length];
      if (!(error instanceof UnfitValue) || !failed || !('name' in failed)) throw error;
      throw writeError('CASSANDRA_VALUE_NOT_WRITABLE', { table, column: failed.name, reason: error.message });
    }
  };
}
