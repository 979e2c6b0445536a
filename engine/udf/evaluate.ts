/** Calls users' functions on a batch of rows. */
import { type Data, type RecordBatch, Vector } from 'apache-arrow';

import { childOf, valuesOf } from '../arrow/values.ts';
import { present } from '../errors/error.ts';
import type { DataType, Field } from '../plan/types.ts';
import { copier } from '../rdd/operators/keyed.ts';
import { decodeValue, encodeValue } from '../records/frames.ts';
import { KeyIndex } from '../records/value-map.ts';
import { toSqlValue } from '../values/user-values.ts';
import { columnOfValues, resultColumn } from './arrow.ts';
import type { Aggregation, Body } from './body.ts';

export interface UserCall {
  readonly body: Body;
  /** The places of its arguments among the batch's columns. */
  readonly args: readonly number[];
  /** For `partial`: rows that are equal in these columns are of one group. Without them, each row gets a state of its own. */
  readonly keys: readonly number[] | undefined;
  readonly result: Field;
}

type Rows = (places: readonly number[]) => unknown[][];

/** A group's state stands at the first of its rows, and NULL at the others. */
function partialStates({ zero, reduce }: Aggregation, { args, keys }: UserCall, rows: Rows): (Uint8Array | null)[] {
  const [newZero, groups, keyRows] = [copier(zero), new KeyIndex(), keys && rows(keys)];
  const states: unknown[] = [];
  const firsts = rows(args).map(([counts, ...values], row) => {
    if (counts !== true) return undefined;
    const group = keyRows ? groups.add(keyRows[row]) : states.length;
    const isFirst = group === states.length;
    states[group] = reduce(isFirst ? newZero() : states[group], ...values);
    return isFirst ? group : undefined;
  });
  return firsts.map((group) => (group === undefined ? null : encodeValue(states[group])));
}

function finished({ zero, merge, finish }: Aggregation, lists: unknown[][]): unknown[] {
  const newZero = copier(zero);
  return lists.map(([frames]) => {
    const states = ((frames ?? []) as Uint8Array[]).map(decodeValue);
    const state = states.length > 0 ? states.reduce((total, other) => merge(total, other)) : newZero();
    return finish ? finish(state) : state;
  });
}

export function columnMaker(call: UserCall, types: readonly DataType[]): (batch: RecordBatch) => Data {
  const { body, args, result } = call;
  return ({ data, numRows }) => {
    const rows: Rows = (places) => {
      const columns = places.map((place) => {
        const type = present(types[place], 'argument');
        return valuesOf(childOf(data, place), type).map((value) => toSqlValue(value, type));
      });
      return Array.from({ length: numRows }, (_unused, row) => columns.map((values) => values[row]));
    };

    switch (body.kind) {
      case 'scalar':
        return columnOfValues(
          rows(args).map((values) => body.fn(...values)),
          result,
        );
      case 'arrow':
        return resultColumn(body.fn(...args.map((place) => new Vector([childOf(data, place)]))), result, numRows);
      case 'partial':
        return columnOfValues(partialStates(body.aggregation, call, rows), result);
      case 'finish':
        return columnOfValues(finished(body.aggregation, rows(args)), result);
    }
  };
}
