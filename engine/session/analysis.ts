import type { Catalog, Found } from '../catalog/catalog.ts';
import { fieldsOf } from '../catalog/declared.ts';
import type { ViewEntry } from '../catalog/entries.ts';
import { locationFor } from '../catalog/location.ts';
import { DATABASE_SETTING } from '../config/catalog.ts';
import { timeZoneOf } from '../config/session.ts';
import type { Settings } from '../config/settings.ts';
import { errorTable, present } from '../errors/error.ts';
import { computed } from '../plan/analyzer/constants.ts';
import { quotedName } from '../plan/analyzer/errors.ts';
import { analyzeQuery } from '../plan/analyzer/query.ts';
import { aliased, copyOf, type Environment, type Relation } from '../plan/analyzer/relation.ts';
import { parseQuery } from '../sql/parse.ts';
import type { Query, TableName } from '../sql/syntax.ts';
import { tableNamesIn } from '../sql/table-names.ts';
import type { UserFunction } from '../udf/body.ts';
import { dialectOf } from './dialect.ts';
import { findVariable, type Variable } from './variables.ts';
import { shapedAsView } from './view-shape.ts';
import { checkZone } from './view-zone.ts';

const MAX_VIEW_DEPTH = 100;

export type Parameters = Environment['parameters'];
export const NO_PARAMETERS: Parameters = new Map();

const nestingError = errorTable({
  RECURSIVE_VIEW: (p: { path: readonly string[] }) => `A view cannot read itself: ${p.path.join(' -> ')}.`,
  VIEW_EXCEED_MAX_NESTED_DEPTH: (p: { name: string }) =>
    `Views nest more than ${MAX_VIEW_DEPTH} deep at ${p.name}. Store a step of them as a table.`,
});

/** How the text of a query is to be read. A view's is read as it was when the view was made. */
interface Reading {
  readonly settings: Settings;
  readonly parameters: Parameters;
  readonly database: string;
  /** Whether temporary views and variables are seen. */
  readonly temporary: boolean;
  /** The views that are being expanded, outermost first. */
  readonly within: readonly string[];
}

/** What analysis needs of a session. */
export interface AnalysisHost {
  readonly catalog: Catalog;
  readonly settings: Settings;
  readonly variables: ReadonlyMap<string, Variable>;
  readonly functions: ReadonlyMap<string, UserFunction>;
  warn(message: string): void;
}

/** For analysing what names no table. */
export function environmentOf(host: AnalysisHost, settings = host.settings): Environment {
  return {
    ...dialectOf(settings.with({ [DATABASE_SETTING]: host.catalog.currentDatabase })),
    warn: (message) => host.warn(message),
    parameters: NO_PARAMETERS,
    variable(name) {
      const variable = findVariable(host.variables, name);
      return variable && computed(variable.value);
    },
    userFunction: (name) => host.functions.get(name.toLowerCase()),
    table: ({ name }) => present<Relation>(undefined, `table ${name.join('.')}`),
    query: analyzeQuery,
  };
}

/** The analysis of one statement. However many views lead to a table or to another view, it is opened once. */
export class Analysis {
  /** The names of the temporary things that the statement uses. */
  readonly temporaries: string[] = [];

  readonly #host: AnalysisHost;
  readonly #catalog: Catalog;
  readonly #settings: Settings;
  readonly #opened = new Map<string, Relation>();

  constructor(host: AnalysisHost) {
    this.#host = host;
    this.#catalog = host.catalog;
    this.#settings = host.settings;
  }

  /** `view` is the name of the view that the query is to define. */
  query(query: Query, parameters: Parameters, view?: readonly string[]): Promise<Relation> {
    const within = view ? [quotedName(view).toLowerCase()] : [];
    const database = this.#catalog.currentDatabase;
    return this.#analyze(query, { settings: this.#settings, parameters, database, temporary: true, within });
  }

  /** The analyzer does no I/O, so every table is looked up first. A name that fails is an error only if it is asked for. */
  async #analyze(query: Query, reading: Reading): Promise<Relation> {
    const keyOf = ({ name }: TableName) => JSON.stringify(name);
    const tables = new Map<string, PromiseSettledResult<[Found, Relation]>>();
    for (const table of tableNamesIn(query).reverse()) {
      if (tables.has(keyOf(table))) continue;
      const [loaded] = await Promise.allSettled([this.#load(table, reading)]);
      tables.set(keyOf(table), loaded);
    }

    const table = (name: TableName) => {
      const loaded = present(tables.get(keyOf(name)), 'table');
      if (loaded.status === 'rejected') throw loaded.reason;
      const [found, relation] = loaded.value;
      if (found.kind === 'temporary') this.temporaries.push(quotedName(found.name));
      return aliased(copyOf(relation), found.name);
    };
    const environment = environmentOf(this.#host, reading.settings);
    const variable = (name: readonly string[]) => {
      const value = reading.temporary ? environment.variable?.(name) : undefined;
      if (value) this.temporaries.push(quotedName(name));
      return value;
    };
    const userFunction = (name: string) => {
      const user = reading.temporary ? environment.userFunction?.(name) : undefined;
      if (user) this.temporaries.push(quotedName([name]));
      return user;
    };
    return analyzeQuery(query, { ...environment, parameters: reading.parameters, table, variable, userFunction });
  }

  async #load(table: TableName, reading: Reading): Promise<[Found, Relation]> {
    const found = await this.#catalog.get(table, reading);
    const quoted = quotedName(found.name);
    const name = found.kind === 'source' ? quoted : quoted.toLowerCase();
    const within = [...reading.within, name];
    if (reading.within.includes(name)) throw nestingError('RECURSIVE_VIEW', { path: within });
    if (reading.within.length > MAX_VIEW_DEPTH) throw nestingError('VIEW_EXCEED_MAX_NESTED_DEPTH', { name });

    const relation = this.#opened.get(name) ?? (await this.#open(found, within));
    this.#opened.set(name, relation);
    return [found, relation];
  }

  async #open(found: Found, within: readonly string[]): Promise<Relation> {
    const expand = async (entry: ViewEntry, query: Query, parameters: Parameters) => {
      const settings = this.#settings.withMeaning(entry.settings);
      const reading = { settings, parameters, database: entry.database, temporary: found.kind === 'temporary', within };
      const rows = await this.#analyze(query, reading);
      checkZone(rows.plan, quotedName(found.name), timeZoneOf(settings), timeZoneOf(this.#settings));
      return shapedAsView(rows, entry, quotedName(found.name));
    };

    switch (found.kind) {
      case 'table':
        return this.#catalog.openTable(found, this.#settings);
      case 'source':
        return this.#catalog.open(found.location, this.#settings);
      case 'view':
        return expand(found.entry, parseQuery(found.entry.text), NO_PARAMETERS);
      case 'temporary': {
        const { view } = found;
        if ('relation' in view) return view.relation;
        if ('query' in view) return expand(view.entry, view.query, view.parameters);
        return this.#catalog.open(
          locationFor('reading', view.location),
          this.#settings,
          view.columns && fieldsOf(view.columns),
        );
      }
    }
  }
}
