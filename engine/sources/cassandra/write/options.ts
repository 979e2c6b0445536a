import { flag, oneOf, type ValueKind } from '../../../config/setting.ts';
import type { Options } from '../../source.ts';
import { cassandraError } from '../errors.ts';
import { type TableOptions, tableOptions } from '../options.ts';

const collectionChanges = oneOf('overwrite', 'append', 'prepend', 'remove');

export type CollectionChange = NonNullable<ReturnType<typeof collectionChanges.parse>>;

export interface WriteOptions extends TableOptions {
  readonly confirmTruncate: boolean;
  readonly checkDuplicateKeys: boolean;
  /** The columns of the rows that hold each row's TTL and write time. A constant is among the overrides instead. */
  readonly ttlColumn: string | undefined;
  readonly writetimeColumn: string | undefined;
  readonly unsetColumn: string | undefined;
  /** By the column's name in lower case, as the keys of options are. */
  readonly collections: ReadonlyMap<string, CollectionChange>;
  /** Set when the rows are keys to delete: the columns to delete, or none for whole rows. */
  readonly deleted: readonly string[] | undefined;
}

const COLLECTION = 'collection.';
const OWN = ['confirm.truncate', 'checkduplicatekeys', 'ttl', 'writetime', 'unset', 'delete', 'delete.columns'];

/** Whether the option, in lower case, is one that only a write takes. */
export function isWriteOption(option: string): boolean {
  return OWN.includes(option) || option.startsWith(COLLECTION);
}

function parsed<Value>(kind: ValueKind<Value>, option: string, given: string): Value {
  const value = kind.parse(given);
  if (value !== undefined) return value;
  throw cassandraError('CASSANDRA_INVALID_OPTION', {
    problem: `takes ${kind.expected} for the option "${option}", not "${given}"`,
  });
}

function isNumber(text: string | undefined): text is string {
  return text !== undefined && /^\s*-?\d+\s*$/.test(text);
}

export function writeOptions(options: Options): WriteOptions {
  const isSet = (option: string) => parsed(flag, option, options[option] ?? 'false');
  const { ttl, writetime, 'delete.columns': deletedColumns } = options;
  const collections = Object.entries(options).filter(([option]) => option.startsWith(COLLECTION));
  const constants = {
    ...(isNumber(ttl) && { 'spark.cassandra.output.ttl': ttl }),
    ...(isNumber(writetime) && { 'spark.cassandra.output.timestamp': writetime }),
  };

  return {
    ...tableOptions({ ...options, ...constants }, [...OWN, ...collections.map(([option]) => option)]),
    confirmTruncate: isSet('confirm.truncate'),
    checkDuplicateKeys: isSet('checkduplicatekeys'),
    ttlColumn: isNumber(ttl) ? undefined : ttl,
    writetimeColumn: isNumber(writetime) ? undefined : writetime,
    unsetColumn: options.unset,
    collections: new Map(
      collections.map(([option, given]) => [option.slice(COLLECTION.length), parsed(collectionChanges, option, given)]),
    ),
    deleted: deletedColumns?.split(',').map((name) => name.trim()) ?? (isSet('delete') ? [] : undefined),
  };
}
