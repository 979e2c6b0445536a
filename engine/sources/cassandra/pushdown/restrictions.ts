/** Decides which of a query's filters become part of the CQL statement. */
import { compareValues, type Filter } from '../../filters.ts';
import { quote } from '../names.ts';
import { clusteringOf, type Column, partitionKeyOf, type TableSchema } from '../schema.ts';
import { boundOf, equatesAsSql, fromHex, hashesAsSql, isNumber, keyValues, listBytes } from './values.ts';

/** A relation of a WHERE clause, with what to bind to it in hexadecimal. */
export interface Condition {
  readonly cql: string;
  readonly values: readonly string[];
}

/** A column of the keys that are looked up. With no `values`, they come from the other side of a join. */
export interface KeyColumn {
  readonly column: Column;
  readonly values?: readonly string[] | undefined;
}

export interface Restrictions {
  /** The partition key and perhaps some clustering columns. Absent for a scan of token ranges. */
  readonly key: readonly KeyColumn[] | undefined;
  readonly conditions: readonly Condition[];
  /** The filters that Cassandra is given. */
  readonly pushed: readonly Filter[];
  /** The filters that need no second test. */
  readonly handled: readonly Filter[];
  readonly indexes: readonly string[];
}

export interface Limits {
  /** From this many combinations of clustering values, they are no longer listed in one request. */
  readonly listed: number;
  /** From this many keys, they are no longer looked up. */
  readonly keys: number;
}

type Shape = Pick<TableSchema, 'columns' | 'indexes'>;

interface Pushed {
  readonly filter: Filter;
  readonly condition: Condition;
}

interface Choice extends KeyColumn {
  readonly filter?: Filter;
}

/** Each row of a join's other side is looked up with every combination of the constants. */
const MOST_CONSTANTS_IN_JOIN = 100;

export function combinations(key: readonly KeyColumn[]): number {
  return key.reduce((product, { values }) => product * (values?.length ?? 1), 1);
}

/** The shortest list of values to which the filters hold a column. */
function listFor(column: Column, filters: readonly Filter[]) {
  const lists = filters.flatMap((filter) => {
    if (filter.kind !== 'in' || filter.column !== column.name) return [];
    if (!filter.values.every((value) => equatesAsSql(column.type, value))) return [];
    return [{ column, filter, values: keyValues(column.type, filter.values) }];
  });
  return lists.sort((a, b) => a.values.length - b.values.length)[0];
}

function listed({ column, filter, values }: NonNullable<ReturnType<typeof listFor>>): Pushed {
  const name = quote(column.name);
  if (values.length === 1) return { filter, condition: { cql: `${name} = ?`, values } };
  return { filter, condition: { cql: `${name} IN ?`, values: [listBytes(values.map(fromHex)).toString('hex')] } };
}

/** CQL takes one bound on each side, so these are the tightest. */
function boundsFor({ name, type }: Column, filters: readonly Filter[]): Pushed[] {
  const bounds = filters.flatMap((filter) => {
    const bound = 'value' in filter && filter.column === name && boundOf(type, filter.kind, filter.value);
    if (!bound) return [];
    return [{ filter, condition: { cql: `${quote(name)} ${bound.comparison} ?`, values: [bound.bytes] } }];
  });
  bounds.sort((a, b) => compareValues(a.filter.value, b.filter.value));

  const lower = bounds.findLast(({ filter }) => filter.kind.startsWith('>'));
  const upper = bounds.find(({ filter }) => filter.kind.startsWith('<'));
  return [lower, upper].filter((bound) => bound !== undefined);
}

/** The longest run of these columns for which the join or the filters give values. */
function prefixOf(columns: readonly Column[], filters: readonly Filter[], joined: readonly string[]): Choice[] {
  const prefix: Choice[] = [];
  for (const column of columns) {
    const choice = joined.includes(column.name) && hashesAsSql(column.type) ? { column } : listFor(column, filters);
    if (!choice || (column.role === 'partition_key' && column.type.kind === 'decimal')) break;
    prefix.push(choice);
  }
  return prefix;
}

function keyOf(
  { columns }: Shape,
  filters: readonly Filter[],
  joined: readonly string[],
  limits: Limits,
): Choice[] | undefined {
  const partitionKey = partitionKeyOf(columns);
  const key = prefixOf(partitionKey, filters, joined);
  const most = joined.length > 0 ? Math.min(limits.keys, MOST_CONSTANTS_IN_JOIN) : limits.keys;
  if (key.length < partitionKey.length || combinations(key) >= most) return undefined;

  const clustering = prefixOf(clusteringOf(columns), filters, joined);
  const fansOut = combinations(clustering) >= limits.listed;
  const length = fansOut ? clustering.length : clustering.findLastIndex(({ values }) => !values) + 1;
  const longer = [...key, ...clustering.slice(0, length)];
  return combinations(longer) < most ? longer : key;
}

/** Values for a run of the columns, and then bounds on the next. */
function slice(columns: readonly Column[], filters: readonly Filter[], most: number): Pushed[] {
  const [column, ...rest] = columns;
  if (!column) return [];
  const list = listFor(column, filters);
  if (!list || list.values.length >= most) return boundsFor(column, filters);
  return [listed(list), ...slice(rest, filters, most / Math.max(1, list.values.length))];
}

/** Any index finds one value, and a storage-attached one a range of numbers too. */
function indexed({ columns, indexes }: Shape, filters: readonly Filter[]) {
  return columns.flatMap((column) => {
    const own = indexes.filter((index) => index.column === column.name && index.kind !== 'custom');
    const index = own.find(({ kind }) => kind === 'sai') ?? own[0];
    if (!index || (index.kind !== 'sai' && column.type.kind === 'decimal')) return [];

    const list = listFor(column, filters);
    if (list?.values.length === 1 && list.values[0] !== '') return [{ ...listed(list), index: index.name }];
    const bounds = index.kind === 'sai' && isNumber(column.type) ? boundsFor(column, filters) : [];
    return bounds.map((bound) => ({ ...bound, index: index.name }));
  });
}

/** A partition that has only static values gives a row with no clustering values. */
function alwaysHolds(filter: Filter, { columns }: Shape): boolean {
  const role = filter.kind === 'is not null' && columns.find(({ name }) => name === filter.column)?.role;
  return role === 'partition_key' || (role === 'clustering' && columns.every((column) => column.role !== 'static'));
}

const columnOf = (filter: Filter) => ('column' in filter ? filter.column : undefined);

/** `joined` are the columns for which the other side of a join gives values. */
export function restrict(
  table: Shape,
  filters: readonly Filter[],
  limits: Limits,
  joined: readonly string[] = [],
): Restrictions {
  const key = keyOf(table, filters, joined, limits);
  const inKey = new Set(key?.map(({ column }) => column));
  const clustering = clusteringOf(table.columns).filter((column) => !inKey.has(column));
  const sliced = slice(clustering, filters, limits.listed);

  // Cassandra does not use an index together with IN, by which many keys are also asked for at once.
  const lists = sliced.some(({ condition }) => condition.cql.endsWith('IN ?'));
  const usesIndexes = !lists && (!key || (joined.length === 0 && combinations(key) === 1));
  const taken = new Set([...[...inKey].map(({ name }) => name), ...sliced.map(({ filter }) => columnOf(filter))]);
  const free = filters.filter((filter) => !taken.has(columnOf(filter)));
  const found = usesIndexes ? indexed(table, free) : [];

  const pushed = [...(key ?? []), ...sliced, ...found].flatMap(({ filter }) => filter ?? []);
  // An index that ignores case, say, finds more than was asked for.
  const loose = new Set(table.indexes.filter(({ isExact }) => !isExact).map(({ column }) => column));
  return {
    key: key?.map(({ column, values }) => ({ column, values })),
    conditions: [...sliced, ...found].map(({ condition }) => condition),
    pushed,
    handled: [
      ...pushed.filter((filter) => !loose.has(columnOf(filter) ?? '')),
      ...filters.filter((filter) => alwaysHolds(filter, table)),
    ],
    indexes: [...new Set(found.map(({ index }) => index))],
  };
}

/** The first column of type timeuuid that one of the filters gives a bound. */
export function boundedTimeuuid(filters: readonly Filter[], columns: readonly Column[]): string | undefined {
  const isTimeuuid = (name: string) =>
    columns.some((column) => column.name === name && column.type.kind === 'timeuuid');
  return filters
    .map((filter) => {
      if ('filters' in filter) return boundedTimeuuid(filter.filters, columns);
      return 'value' in filter && isTimeuuid(filter.column) ? filter.column : undefined;
    })
    .find((name) => name !== undefined);
}
