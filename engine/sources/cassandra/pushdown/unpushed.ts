/** Why Cassandra was not given a condition, where the user can change that. A range on a plain column is just a scan's work. */
import { exprText } from '../../../plan/describe.ts';
import { type Expr, operands, references } from '../../../plan/expressions.ts';
import type { Filter } from '../../filters.ts';
import type { ScanNotes } from '../../source.ts';
import { quote } from '../names.ts';
import type { Reading } from '../scan/plan.ts';
import { clusteringOf, type Column, partitionKeyOf } from '../schema.ts';
import { filterText } from './explain.ts';
import { restrict } from './restrictions.ts';
import { hashesAsSql } from './values.ts';

type Unpushed = NonNullable<ScanNotes['unpushed']>[number];
type Why = Omit<Unpushed, 'filter'>;

const COMPARISONS = new Set(['=', '<', '<=', '>', '>=', 'in']);
/** These choose a sample, which no comparison of the column itself could. */
const SAMPLING = /^(\$remainder|pmod|mod|hash|xxhash64)$/;

const names = (columns: readonly Column[]) => columns.map(({ name }) => name).join(' and ');

function unlisted(columns: readonly Column[], filters: readonly Filter[]): Column[] {
  return columns.filter(({ name }) => !filters.some((filter) => filter.kind === 'in' && filter.column === name));
}

function whyOnPartitionKey(filter: Filter, column: Column, { schema, request }: Reading): Why | undefined {
  const missing = unlisted(partitionKeyOf(schema.columns), request.filters ?? []);
  if (!hashesAsSql(column.type) || missing.length === 0) return undefined;
  return filter.kind === 'in'
    ? { reason: 'a partition is found only by its whole key', change: `Also give ${names(missing)} with = or IN.` }
    : {
        reason: 'partitions are stored by the hash of their key, and not in its order',
        change: `List the values of ${names(missing)} with IN.`,
      };
}

function whyOnColumn(filter: Filter, column: Column, reading: Reading): Why | undefined {
  const { schema, request, restrictions } = reading;
  if (column.role === 'partition_key') return whyOnPartitionKey(filter, column, reading);

  if (column.role === 'clustering') {
    const clustering = clusteringOf(schema.columns);
    const missing = unlisted(clustering.slice(0, clustering.indexOf(column)), request.filters ?? []);
    if (missing.length === 0) return undefined;
    return {
      reason: `rows are sorted by ${names(missing)} first`,
      change: `Also give ${names(missing)} with = or IN.`,
    };
  }

  const isOneValue = filter.kind === 'in' && filter.values.length === 1 && column.type.kind !== 'boolean';
  if (!isOneValue || restrictions.key || schema.indexes.some((index) => index.column === column.name)) return undefined;
  const target = `${quote(schema.keyspace)}.${quote(schema.table)} (${quote(column.name)})`;
  return {
    reason: `${column.name} is not in the key, and has no index`,
    change: `If few rows match, run in cqlsh: CREATE INDEX ON ${target} USING 'sai';`,
  };
}

function ofFilter(filter: Filter, reading: Reading): Unpushed[] {
  const { columns } = reading.schema;
  if (filter.kind === 'or') {
    const branches = filter.filters.map((branch) => (branch.kind === 'and' ? branch.filters : [branch]));
    const areKeys = branches.every((parts) => unlisted(partitionKeyOf(columns), parts).length === 0);
    if (!areKeys || reading.restrictions.key) return [];
    const text = branches.map((parts) => parts.flatMap((part) => filterText(part, columns)).join(' AND ')).join(' OR ');
    const change = `Also list the values of ${names(partitionKeyOf(columns))} with IN, outside the OR.`;
    return [{ filter: text, reason: 'CQL has no OR', change }];
  }

  const column = columns.find(({ name }) => 'column' in filter && name === filter.column);
  const why = column && (filter.kind === 'in' || 'value' in filter) ? whyOnColumn(filter, column, reading) : undefined;
  return why ? filterText(filter, columns).map((text) => ({ filter: text, ...why })) : [];
}

function samples(expr: Expr): boolean {
  return (expr.kind === 'call' && SAMPLING.test(expr.name)) || operands(expr).some(samples);
}

/** A function of one column of the key, compared with a constant. */
function ofCondition(condition: Expr, { schema, restrictions }: Reading): Unpushed[] {
  if (condition.kind !== 'call' || !COMPARISONS.has(condition.name) || samples(condition)) return [];
  const [used, ...others] = references(condition);
  const column = schema.columns.find(({ name }) => name === used?.name);
  const [clustering] = clusteringOf(schema.columns);

  const findsPartitions = column?.role === 'partition_key' && !restrictions.key && /^(=|in)$/.test(condition.name);
  const isBare = condition.args.some(({ kind }) => kind === 'column');
  if (!column || others.length > 0 || isBare || !(findsPartitions || column === clustering)) return [];
  return [
    {
      filter: exprText(condition).replace(/#\d+/g, ''),
      reason: `Cassandra cannot apply a function or a cast to ${column.name}`,
      change: `Compare ${column.name} itself with constants of its own type.`,
    },
  ];
}

export function unpushedIn(reading: Reading): Unpushed[] {
  const { schema, request, restrictions, settings } = reading;
  const { filters = [], conditions = [] } = request;
  if (!settings.get('spark.cassandra.sql.pushdown')) {
    const why = {
      reason: 'pushdown is off',
      change: 'Set spark.cassandra.sql.pushdown=true, and take out the option.',
    };
    const { pushed } = restrict(schema, filters, { listed: Infinity, keys: Infinity });
    return pushed.flatMap((filter) => filterText(filter, schema.columns)).map((filter) => ({ filter, ...why }));
  }

  return [
    ...filters.flatMap((filter) => (restrictions.pushed.includes(filter) ? [] : ofFilter(filter, reading))),
    ...conditions.flatMap((condition) => ofCondition(condition, reading)),
  ];
}
