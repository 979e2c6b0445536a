import { flag, integer, oneOf, text, type ValueKind } from '../../config/setting.ts';
import { parseTimestamp } from '../../values/datetime-text.ts';
import type { OptionKinds, Options as Parsed } from '../../values/documents/options.ts';
import { UTC } from '../../values/zone.ts';
import { parseOptions } from '../files/options.ts';
import type { Options } from '../source.ts';

const time: ValueKind<string> = {
  expected: 'a time such as 2025-01-31T12:00:00',
  parse: (value) => (parseTimestamp(value, UTC) === undefined ? undefined : value),
};

export const listingOptions = {
  basePath: text,
  recursiveFileLookup: flag,
  pathGlobFilter: text,
  modifiedBefore: time,
  modifiedAfter: time,
};

/** These say nothing of what is in a file, so one write may have other values than its table. */
export const writeOptions = { maxRecordsPerFile: integer(0), partitionOverwriteMode: oneOf('STATIC', 'DYNAMIC') };

/** The options that are about folders, and the others, which are for the format to take or refuse. */
export function takeOptions<Kinds extends OptionKinds>(given: Options, kinds: Kinds): [Parsed<Kinds>, Options] {
  const names = new Set(Object.keys(kinds).map((name) => name.toLowerCase()));
  const { own = [], others = [] } = Object.groupBy(Object.entries(given), ([key]) =>
    names.has(key) ? 'own' : 'others',
  );
  return [parseOptions(Object.fromEntries(own), kinds, 'A folder'), Object.fromEntries(others)];
}
