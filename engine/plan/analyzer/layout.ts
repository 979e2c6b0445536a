/** What changes where rows are or how many, and not their columns: DISTRIBUTE BY, hints and samples. */
import { errorTable, type Position } from '../../errors/error.ts';
import { bindCall } from '../../functions/registry.ts';
import type { Expression, Hint, SortItem } from '../../sql/syntax.ts';
import { literal } from '../expressions.ts';
import { filter, type JoinHint, type Repartition } from '../nodes.ts';
import { BIGINT, DOUBLE } from '../types.ts';
import { ordinalOf } from './grouping.ts';
import { withOrders } from './over-result.ts';
import { type Environment, type Relation, wrapped } from './relation.ts';

const MOST_PARTITIONS = 10_000;

const layoutError = errorTable({
  INVALID_PARTITION_COUNT: (p: { count: number }) =>
    `The number of partitions must be a whole number from 1 to ${MOST_PARTITIONS}, not ${p.count}.`,
  INVALID_TABLESAMPLE_FRACTION: (p: { fraction: number }) =>
    `A sample takes a fraction from 0 to 1, not ${p.fraction}.`,
  _LEGACY_ERROR_TEMP_1047: (p: { name: string }) => `The hint ${p.name} takes a number of partitions, then columns.`,
  _LEGACY_ERROR_TEMP_1048: (p: { name: string }) => `The hint ${p.name} takes a number of partitions.`,
  _LEGACY_ERROR_TEMP_1046: (p: { name: string }) => `The hint ${p.name} takes the names of tables.`,
});

export function repartition(
  relation: Relation,
  { scheme, count, keys }: Pick<Repartition, 'scheme' | 'count'> & { readonly keys: readonly SortItem[] },
  environment: Environment,
): Relation {
  if (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= MOST_PARTITIONS)) {
    throw layoutError('INVALID_PARTITION_COUNT', { count });
  }
  return withOrders(relation, keys, environment, (child, orders) => ({
    kind: 'repartition',
    child,
    scheme: scheme === 'hash' && orders.length === 0 ? 'even' : scheme,
    orders,
    count,
    output: child.output,
  }));
}

export function ascending(expression: Expression): SortItem {
  return { expression, descending: false };
}

/** The rows whose draw is at least `from` and below `to`. With one seed, ranges that do not overlap share no row. */
export function sample(
  relation: Relation,
  [from, to]: readonly [number, number],
  seed = Math.floor(Math.random() * 2 ** 48),
  position?: Position,
): Relation {
  if (!(to >= 0 && to <= 1)) throw layoutError('INVALID_TABLESAMPLE_FRACTION', { fraction: to }, { position });
  const draw = bindCall('$unit_random', [literal(BigInt(seed), BIGINT)]);
  const tests = [bindCall('>=', [draw, literal(from, DOUBLE)]), bindCall('<', [draw, literal(to, DOUBLE)])];
  return wrapped(relation, (plan) => filter(plan, tests));
}

const joinHints = new Map<string, JoinHint>([
  ...['broadcast', 'broadcastjoin', 'mapjoin'].map((name) => [name, 'broadcast'] as const),
  ...['merge', 'shuffle_merge', 'mergejoin'].map((name) => [name, 'merge'] as const),
  ['shuffle_hash', 'shuffle_hash'],
  ['shuffle_replicate_nl', 'shuffle_replicate_nl'],
]);

const layoutHints = new Map<string, Repartition['scheme']>([
  ['coalesce', 'coalesce'],
  ['repartition', 'hash'],
  ['rebalance', 'hash'],
  ['repartition_by_range', 'range'],
]);

export function hinted(relation: Relation, hint: JoinHint): Relation {
  return wrapped(relation, (child) => ({ kind: 'hint', hint, child, output: child.output }));
}

/** The tables that a SELECT's hints name, by their last names in lower case. Analysis takes out each that it meets. */
export function tableHints(hints: readonly Hint[]): Map<string, JoinHint> {
  const entries = hints.flatMap(({ name, args }) => {
    const hint = joinHints.get(name.toLowerCase());
    return (hint ? args : []).flatMap((arg) => {
      if (arg.kind !== 'name') throw layoutError('_LEGACY_ERROR_TEMP_1046', { name }, { position: arg.position });
      return hint ? [[(arg.parts.at(-1) ?? '').toLowerCase(), hint] as const] : [];
    });
  });
  return new Map(entries.toReversed());
}

/** Applies a hint that is about a whole result. */
export function applyHint(relation: Relation, { name, args }: Hint, environment: Environment): Relation {
  const [hint, scheme] = [joinHints.get(name.toLowerCase()), layoutHints.get(name.toLowerCase())];
  if (hint) return args.length === 0 ? hinted(relation, hint) : relation;
  if (!scheme) {
    environment.warn(`There is no hint ${name}, so it has no effect.`);
    return relation;
  }

  const count = args[0] && ordinalOf(args[0]);
  const columns = count === undefined ? args : args.slice(1);
  if (scheme === 'coalesce' && (count === undefined || columns.length > 0)) {
    throw layoutError('_LEGACY_ERROR_TEMP_1048', { name });
  }
  if (columns.some((column) => ordinalOf(column) !== undefined) || (scheme === 'range' && columns.length === 0)) {
    throw layoutError('_LEGACY_ERROR_TEMP_1047', { name });
  }
  return repartition(relation, { scheme, count, keys: columns.map(ascending) }, environment);
}
