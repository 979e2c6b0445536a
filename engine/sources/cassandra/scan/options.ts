import { flag } from '../../../config/setting.ts';
import type { Options } from '../../source.ts';
import { cassandraError } from '../errors.ts';
import { type TableOptions, tableOptions } from '../options.ts';
import type { MetadataRequest } from './cell-metadata.ts';

const IGNORE_MISSING = 'ignoremissingmetacolumns';
const METADATA = /^(ttl|writetime)\.(.+)$/s;

export interface ReadOptions extends TableOptions {
  readonly metadata: readonly MetadataRequest[];
  /** Whether a request for the metadata of a column that the table lacks is passed over. */
  readonly ignoresMissing: boolean;
}

export function readOptions(options: Options): ReadOptions {
  const metadata = Object.entries(options).flatMap(([option, name]) => {
    const [, property, column = ''] = METADATA.exec(option) ?? [];
    return property === 'ttl' || property === 'writetime' ? [{ property, column, name } as const] : [];
  });
  const ignoresMissing = flag.parse(options[IGNORE_MISSING] ?? 'false');
  if (ignoresMissing === undefined) {
    throw cassandraError('CASSANDRA_INVALID_OPTION', {
      problem: `takes ${flag.expected} for ignoreMissingMetaColumns`,
    });
  }

  const own = [IGNORE_MISSING, ...metadata.map(({ property, column }) => `${property}.${column}`)];
  return { ...tableOptions(options, own), metadata, ignoresMissing };
}
