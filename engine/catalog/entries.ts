/**
 * The stored form of the catalog, which every later release must read. `docs/tables.md` describes it.
 *
 * An entry's `version` is the oldest that understands it, not that of its writer. So a key that an older reader can do
 * without is added under the same version, and such a reader keeps it when it rewrites the entry. A key that changes what the
 * files mean, such as partitioning, raises the version of just the entries that have it.
 */
import { z } from 'zod';

import { messageOf } from '../errors/error.ts';
import { columnTypeText, type ColumnType } from '../sql/column-types.ts';
import { parseColumnType } from '../sql/parse.ts';
import { schemaModes } from '../sql/statements.ts';
import { catalogError } from './errors.ts';

/** 2 has tables with partitions or buckets. */
const VERSION = 2;

const texts = z.record(z.string(), z.string());
const count = z.number().nonnegative();

const type = z.codec(z.string(), z.custom<ColumnType>(), {
  decode: (text) => parseColumnType(text),
  encode: (given) => columnTypeText(given, 'stored'),
});

const column = z.object({ name: z.string(), type, comment: z.string().optional(), default: z.string().optional() });

const columnStatistics = z.object({
  name: z.string(),
  distinct: count,
  nulls: count,
  /** A decimal without its point, a date in days and a timestamp in microseconds from 1970. */
  min: z.string().optional(),
  max: z.string().optional(),
  averageLength: count,
  maxLength: count,
});

const statistics = z.object({ bytes: count, rows: count.optional(), columns: z.array(columnStatistics) });

const remarks = { comment: z.string().optional(), properties: texts, createdAt: z.iso.datetime() };

const database = z.object({ kind: z.literal('database'), ...remarks });

const names = z.array(z.string()).readonly();

const plainTable = z.object({
  kind: z.literal('table'),
  columns: z.array(column).readonly(),
  format: z.string(),
  options: texts,
  /** Only for an external table. The folder of a managed one follows from its name, so a warehouse can be moved. */
  location: z.string().optional(),
  /** These are the last of its columns. */
  partitionBy: names.optional(),
  buckets: z.object({ count: z.int().positive(), columns: names, sortBy: names }).optional(),
  statistics: statistics.optional(),
  ...remarks,
});

const table = plainTable.extend({
  /** What the table is instead, once the write with this id has taken effect. */
  successor: z.object({ write: z.string(), table: plainTable }).optional(),
});

const view = z.object({
  kind: z.literal('view'),
  columns: z.array(column).readonly(),
  text: z.string(),
  /** For each column, the name that the query gives it. */
  queryColumns: z.array(z.string()).readonly(),
  /** The database and the settings under which the text is to be read. */
  database: z.string(),
  settings: texts,
  schemaMode: z.enum(schemaModes),
  ...remarks,
});

const entry = z.discriminatedUnion('kind', [database.loose(), table.loose(), view.loose()]);

export type DatabaseEntry = z.output<typeof database>;
export type TableEntry = z.output<typeof table>;
export type ViewEntry = z.output<typeof view>;
export type Entry = DatabaseEntry | TableEntry | ViewEntry;
export type Statistics = z.output<typeof statistics>;

function versionOf(given: Entry): number {
  return given.kind === 'table' && (given.partitionBy ?? given.buckets ?? given.successor) ? 2 : 1;
}

export function encodeEntry(given: Entry): string {
  return `${JSON.stringify({ ...entry.encode(given), version: versionOf(given) }, undefined, 2)}\n`;
}

export function decodeEntry(text: string, path: string): Entry {
  let version;
  try {
    const stored: unknown = JSON.parse(text.replace(/^\ufeff/, ''));
    ({ version } = z.object({ version: z.int().positive() }).parse(stored));
    if (version <= VERSION) return entry.parse(stored);
  } catch (error) {
    const [issue] = error instanceof z.ZodError ? error.issues : [];
    const problem = issue ? `${z.core.toDotPath(issue.path)}: ${issue.message}` : messageOf(error);
    throw catalogError('CORRUPTED_CATALOG_ENTRY', { path, problem });
  }
  throw catalogError('UNSUPPORTED_CATALOG_VERSION', { path, version });
}
