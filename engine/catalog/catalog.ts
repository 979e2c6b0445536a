import type { Settings } from '../config/settings.ts';
import { errorTable } from '../errors/error.ts';
import { didYouMean } from '../errors/suggest.ts';
import { quotedName } from '../plan/analyzer/errors.ts';
import { scanOf } from '../plan/analyzer/leaves.ts';
import { aliased, copyOf, type Relation, relationOf } from '../plan/analyzer/relation.ts';
import type { Field } from '../plan/types.ts';
import { formatName, isFormat, type Sources } from '../sources/registry.ts';
import type { Options } from '../sources/source.ts';
import type { TableName } from '../sql/syntax.ts';

/** Where a table is: all that a source needs to read or write it. */
export interface Location {
  readonly format: string;
  readonly options: Options;
  readonly paths: readonly string[];
}

/** A view of a location is opened again at each use, so that it shows what has been written there since. */
export type View =
  { readonly relation: Relation } | { readonly location: Location; readonly schema?: readonly Field[] | undefined };

const catalogError = errorTable({
  TABLE_OR_VIEW_NOT_FOUND: (p: { name: string; hint: string }) =>
    `There is no table or view ${p.name}.${p.hint} A Cassandra table is cassandra.KEYSPACE.TABLE, and a file is parquet.\`PATH\` or csv.\`PATH\`.`,
  TEMP_TABLE_OR_VIEW_ALREADY_EXISTS: (p: { name: string }) => `The view ${p.name} already exists. Use OR REPLACE.`,
  'EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE': (p: { name: string }) =>
    `Cannot write to ${p.name}: it is a view of a query.`,
});

/** Keys are put in lower case, and the option `path` becomes a path. */
export function locationOf(format: string, given: Options, paths: readonly string[] = []): Location {
  const { path, ...options } = Object.fromEntries(
    Object.entries(given).map(([key, value]) => [key.toLowerCase(), value]),
  );
  return { format: formatName(format), options, paths: path === undefined ? paths : [path, ...paths] };
}

/** What the names of tables mean: temporary views, Cassandra's tables, and files. */
export class Catalog {
  readonly #sources: Sources;
  readonly #views = new Map<string, View>();

  constructor(sources: Sources) {
    this.#sources = sources;
  }

  createView(name: string, view: View, replace: boolean): void {
    if (!replace && this.#views.has(name.toLowerCase())) {
      throw catalogError('TEMP_TABLE_OR_VIEW_ALREADY_EXISTS', { name: quotedName([name]) });
    }
    this.#views.set(name.toLowerCase(), view);
  }

  dropView(table: TableName, ifExists: boolean): void {
    if (!this.#views.delete(table.name.join().toLowerCase()) && !ifExists) throw this.#notFound(table);
  }

  async open({ format, options, paths }: Location, settings: Settings, schema?: readonly Field[]): Promise<Relation> {
    const source = await this.#sources.get(format);
    return relationOf(scanOf(format, await source.open({ options, paths, schema }, settings)));
  }

  /** Gives a function that makes a relation for each use of the table. */
  async load(table: TableName, settings: Settings): Promise<() => Relation> {
    const view = this.#viewOf(table) ?? { location: await this.locate(table) };
    const relation = 'relation' in view ? view.relation : await this.open(view.location, settings, view.schema);
    return () => aliased(copyOf(relation), table.name);
  }

  /** Where to write the table's rows. */
  async locate(table: TableName): Promise<Location> {
    const view = this.#viewOf(table);
    if (view && 'location' in view) return view.location;
    if (view) throw catalogError('EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE', { name: quotedName(table.name) });

    const [format = '', ...rest] = table.name;
    if (rest.length === 0 || !isFormat(format)) throw this.#notFound(table);

    const source = await this.#sources.get(formatName(format));
    if (source.optionsForName) return locationOf(format, source.optionsForName(rest));
    if (rest.length > 1) throw this.#notFound(table);
    return locationOf(format, {}, rest);
  }

  #viewOf({ name: [name = '', ...rest] }: TableName): View | undefined {
    return rest.length === 0 ? this.#views.get(name.toLowerCase()) : undefined;
  }

  #notFound({ name, position }: TableName): Error {
    const hint = didYouMean(name.join('.'), this.#views.keys());
    return catalogError('TABLE_OR_VIEW_NOT_FOUND', { name: quotedName(name), hint }, { position });
  }
}
