/** Formats whose files each say what their columns are, which need not be the same in all. */
import { type DataType, type Field, sameType, sqlTypeName } from '../../plan/types.ts';
import { isReadableAs, placeOfField, widerType } from '../../plan/widening.ts';
import type { StoredFile } from '../../stores/store.ts';
import type { ScanRequest } from '../source.ts';
import { nullable } from './columns.ts';
import { contentError, unreadable } from './content-errors.ts';
import { fileError } from './errors.ts';
import type { FormatRequest, Piece, TaskFormatContext } from './format.ts';
import type { Stretch } from './pieces.ts';
import { type Wanted, wantedBy } from './spool.ts';

export interface FileSchema {
  readonly url: string;
  readonly fields: readonly Field[];
}

export interface TableSchema {
  readonly fields: readonly Field[];
  readonly origin: 'given' | 'first file' | 'merged';
}

export interface TypedScan extends Wanted {
  readonly fields: readonly Field[];
  readonly origin: TableSchema['origin'];
  /** Of all the table's columns, in lower case. */
  readonly names: readonly string[];
}

function merged(known: readonly Field[], first: string, { url, fields }: FileSchema): readonly Field[] {
  const both = widerType({ kind: 'struct', fields: known }, { kind: 'struct', fields });
  if (both?.kind === 'struct') return both.fields;

  const problems = fields.flatMap(({ name, type }) => {
    const earlier = known[placeOfField(known, name)]?.type ?? type;
    return widerType(earlier, type)
      ? []
      : `\`${name}\` is ${sqlTypeName(earlier)} before the second, and ${sqlTypeName(type)} in it`;
  });
  throw contentError('CANNOT_MERGE_SCHEMAS', { first, other: url, problem: problems.join('; ') });
}

/** As in Spark, the first file speaks for all unless they are to be merged. `schemasOf` may leave out those that repeat. */
export async function tableSchema(
  { files, paths, schema }: FormatRequest,
  mergeSchema: boolean | undefined,
  schemasOf: (files: readonly StoredFile[]) => AsyncIterable<FileSchema>,
): Promise<TableSchema> {
  if (schema) return { fields: nullable(schema), origin: 'given' };
  const [first] = files;
  if (!first) throw fileError('UNABLE_TO_INFER_SCHEMA', { paths: paths.join(', ') });

  let fields: readonly Field[] | undefined;
  for await (const own of schemasOf(mergeSchema ? files : [first]))
    fields = fields ? merged(fields, first.url, own) : own.fields;

  const [name] = [...Map.groupBy(fields ?? [], (field) => field.name)].find(([, uses]) => uses.length > 1) ?? [];
  if (name !== undefined) throw unreadable(first.url, `it has two columns named \`${name}\``);
  return { fields: nullable(fields ?? []), origin: mergeSchema ? 'merged' : 'first file' };
}

export function typedScan({ fields, origin }: TableSchema, request: ScanRequest): TypedScan {
  return { ...wantedBy(request), fields: request.fields, origin, names: fields.map(({ name }) => name.toLowerCase()) };
}

/** For each column of the scan, its place among those of the piece's file, or -1. Throws if one has an unfit type. */
export function placesIn(
  { file, detail }: Piece<Stretch>,
  stored: readonly Field[],
  scan: TypedScan,
  { warnings }: TaskFormatContext,
): number[] {
  const places = scan.fields.map(({ name, type }) => {
    const place = placeOfField(stored, name);
    const own: DataType = stored[place]?.type ?? type;
    if (sameType(own, type) || isReadableAs(own, type)) return place;
    const details = { url: file.url, name, wanted: sqlTypeName(type), stored: sqlTypeName(own) };
    throw contentError('FAILED_READ_FILE.COLUMN_DATA_TYPE_MISMATCH', details);
  });
  if (scan.origin === 'merged' || detail.range?.[0]) return places;

  const lacked = scan.fields[places.indexOf(-1)];
  if (lacked) warnings.add('Files that lack a column, read with NULL for it', () => `${file.url}: \`${lacked.name}\``);
  const extra = scan.origin === 'first file' && stored.find(({ name }) => !scan.names.includes(name.toLowerCase()));
  if (extra) {
    const first = () => `${file.url}: \`${extra.name}\`. The option mergeSchema takes the columns of all files`;
    warnings.add('Files with a column that the first file lacks, and that was not read', first);
  }
  return places;
}
