/** Relations that a program writes in CQL. */
import { types } from 'node:util';

import { invalidArgument } from '../../../errors/arguments.ts';
import { RingsideError } from '../../../errors/error.ts';
import type { Condition } from './restrictions.ts';

/** A text or a name in quotes, within which nothing is a marker; or else a marker, with the IN before it. */
const MARKERS = /'(?:[^']|'')*'|"(?:[^"]|"")*"|\$\$.*?\$\$|(\bIN\s*)?\?/gis;

function invalid(problem: string): RingsideError {
  return invalidArgument(`The CQL of where ${problem}.`);
}

function jsonOf(value: unknown): string {
  const object = (entries: [unknown, unknown][]) =>
    `{${entries.map(([key, entry]) => `${JSON.stringify(typeof key === 'string' ? key : jsonOf(key))}: ${jsonOf(entry)}`).join(', ')}}`;

  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (types.isUint8Array(value)) return `"0x${Buffer.from(value).toString('hex')}"`;
  if (Array.isArray(value) || types.isSet(value))
    return `[${[...(value as Iterable<unknown>)].map(jsonOf).join(', ')}]`;
  if (types.isMap(value)) return object([...value]);
  if (typeof value === 'object' && value !== null && !types.isDate(value)) return object(Object.entries(value));
  return JSON.stringify(value ?? null);
}

/**
 * Each value is bound as JSON, which Cassandra converts to the type that it expects, or refuses. cassandra-driver would bind
 * 1.9 to an int as 1.
 */
export function whereCondition(cql: string, given: readonly unknown[]): Condition {
  const values: unknown[] = [];
  let markers = 0;
  const text = cql.replace(MARKERS, (found, list: string | undefined) => {
    if (!found.endsWith('?')) return found;
    const value = given[markers++];
    const items: unknown[] =
      list && (Array.isArray(value) || types.isSet(value)) ? [...(value as Iterable<unknown>)] : [value];
    for (const item of items) values.push(item);
    const calls = items.map(() => 'fromJson(?)').join(', ');
    return list ? `IN (${calls})` : calls;
  });

  if (markers !== given.length) throw invalid(`has ${markers} ? and was given ${given.length} values`);
  if (values.some((value) => value === null || value === undefined)) throw invalid('cannot compare with null');
  return { cql: text, values: values.map((value) => Buffer.from(jsonOf(value)).toString('hex')) };
}
