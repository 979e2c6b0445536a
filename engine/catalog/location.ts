import { isWriteOption } from '../sources/cassandra/write/options.ts';
import { directionOf } from '../sources/files/one-way-options.ts';
import { listingOptions, takeOptions, writeOptions } from '../sources/folders/options.ts';
import { formatName } from '../sources/registry.ts';
import type { Options } from '../sources/source.ts';

/** Where a table is: all that a source needs to read or write it. */
export interface Location {
  readonly format: string;
  readonly options: Options;
  readonly paths: readonly string[];
}

/** Keys are put in lower case, and the option `path` becomes a path. */
export function locationOf(format: string, given: Options, paths: readonly string[] = []): Location {
  const { path, ...options } = Object.fromEntries(
    Object.entries(given).map(([key, value]) => [key.toLowerCase(), value]),
  );
  return { format: formatName(format), options, paths: path === undefined ? paths : [path, ...paths] };
}

/** A table has one set of options, and a source refuses those that are for the other direction. */
export function locationFor(use: 'reading' | 'writing', location: Location): Location {
  const isForUse = (key: string) =>
    location.format === 'cassandra' && isWriteOption(key) ? use === 'writing' : (directionOf(key) ?? use) === use;
  const options = Object.entries(location.options).filter(([key]) => isForUse(key));
  const [, own] = takeOptions(Object.fromEntries(options), use === 'reading' ? writeOptions : listingOptions);
  return { ...location, options: own };
}
