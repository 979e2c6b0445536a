/**
 * Once one side of a join has run, its keys are tested as a semi join deep in the other side, before that side's rows are
 * shuffled or aggregated. Just above a Parquet scan, the kernel also uses their range to skip row groups.
 */
import { bindCall } from '../../functions/registry.ts';
import { isPositional } from '../../functions/context.ts';
import { distinctValues, estimate, estimatedBytes, rowBytes } from '../cost/estimate.ts';
import {
  and,
  assign,
  type Assignment,
  type Expr,
  idsOf,
  inliner,
  newAttribute,
  newId,
  usesOnly,
} from '../expressions.ts';
import { joinKeys, opposite, type Side } from '../join-keys.ts';
import { aggregate, join, type Join, type Plan, preserves } from '../nodes.ts';
import { childrenOf, expressionsOf, mapChildren } from '../traversal.ts';
import { isPlainTest } from '../plain-test.ts';
import { paysToCopy, type Size } from './broadcast-cost.ts';
import { byMapTask, materialize } from './exchange.ts';
import type { Planning } from './fragment.ts';
import { withStored } from './stored.ts';
import type { Materialized } from './stage.ts';

/** A filter that is guessed to keep more of the rows than this is not worth its cost. */
const MOST_KEPT = 0.3;

/** Where a key of a plan comes from. */
interface Source {
  readonly plan: Plan;
  readonly key: Expr;
  /** Whether rows are shuffled or aggregated on the way up from there. */
  readonly costly: boolean;
}

function beneath(columns: readonly Assignment[], key: Expr): Expr | undefined {
  const inner = usesOnly(key, idsOf(columns.map(({ attribute }) => attribute))) ? inliner(columns)(key) : undefined;
  return inner && isPlainTest(inner) ? inner : undefined;
}

/** The deepest parts of a plan in which dropping rows by the key drops only rows with that key from its result. */
export function sourcesOf(plan: Plan, key: Expr, costly: boolean, broadcastLimit: number): Source[] {
  const here = [{ plan, key, costly }];
  const within = (child: Plan, inner: Expr | undefined, more = false) =>
    inner && usesOnly(inner, idsOf(child.output)) ? sourcesOf(child, inner, costly || more, broadcastLimit) : here;
  if (expressionsOf(plan).some(isPositional)) return here;

  switch (plan.kind) {
    case 'project':
      return within(plan.child, beneath(plan.columns, key));
    case 'aggregate':
      return within(plan.child, beneath(plan.keys, key), true);
    case 'filter':
      return plan.child.kind === 'scan' ? here : within(plan.child, key);
    case 'union':
      return plan.children.flatMap((child) => {
        const columns = plan.output.map((attribute, index) => ({ attribute, expr: child.output[index] ?? attribute }));
        return sourcesOf(child, inliner(columns)(key), costly, broadcastLimit);
      });
    case 'join': {
      const side = usesOnly(key, idsOf(plan.left.output)) ? 'left' : 'right';
      const moves = childrenOf(plan).every((child) => estimatedBytes(child) > broadcastLimit);
      return preserves(plan.type, opposite[side]) ? here : within(plan[side], key, moves);
    }
    default:
      return here;
  }
}

/** Whether so many keys may go to every task of a plan. */
function mayGoTo({ plan }: Source, keys: Size, planning: Planning): boolean {
  const limit = planning.settings.get('spark.sql.autoBroadcastJoinThreshold');
  return keys.bytes <= limit || paysToCopy(keys, planning.parallelism / MOST_KEPT, plan, planning);
}

/** The key of the join that is best filtered by, and where, if side `known` has so many rows. */
function bestFilter(node: Join, known: Side, rows: number, shuffles: boolean, planning: Planning) {
  const { settings, oneExecutor } = planning;
  const limit = settings.get('spark.sql.autoBroadcastJoinThreshold');
  const other = opposite[known];
  if (!settings.get('spark.sql.optimizer.runtime.bloomFilter.enabled') || preserves(node.type, other)) return undefined;

  const keys = joinKeys(node);
  const choices = keys[known].flatMap((own, index) => {
    const key = keys[other][index];
    const values = Math.min(rows, distinctValues(estimate(node[known]), [own]));
    if (!key || !isPlainTest(key) || !isPlainTest(own)) return [];

    const size = { rows: values, bytes: values * rowBytes([own]), output: [own] };
    const kept = (source: Source) => values / distinctValues(estimate(source.plan), [source.key]);
    // On one executor nothing moves, and the kernel passes keys down through joins by itself, but not through an aggregate.
    const sources = sourcesOf(node[other], key, shuffles && !oneExecutor, oneExecutor ? Infinity : limit).filter(
      (source) =>
        source.costly &&
        kept(source) <= MOST_KEPT &&
        estimatedBytes(source.plan) > limit &&
        mayGoTo(source, size, planning),
    );
    return sources.length > 0
      ? [{ own, sources, kept: Math.max(...sources.map(kept)), nullSafe: keys.nullSafe[index] }]
      : [];
  });
  return choices.toSorted((a, b) => a.kept - b.kept)[0];
}

export function wouldFilter(node: Join, known: Side, planning: Planning): boolean {
  return bestFilter(node, known, Infinity, true, planning) !== undefined;
}

/** The join's other side, filtered by the keys of `rows` where that looks worthwhile, and how to plan it. */
export async function withRuntimeFilter(
  node: Join,
  known: Side,
  rows: Materialized,
  broadcasts: boolean,
  planning: Planning,
) {
  const unfiltered = { plan: node[opposite[known]], planning };
  const best = bestFilter(node, known, rows.rows, !broadcasts, planning);
  if (!best) return unfiltered;

  const read = byMapTask(rows, planning);
  const values = await materialize({ ...read, plan: aggregate(read.plan, [assign('key', best.own)], []) }, planning);
  if (!best.sources.every((source) => mayGoTo(source, values, planning))) return unfiltered;

  const id = newId();
  const filtered = (plan: Plan): Plan => {
    const source = best.sources.find((candidate) => candidate.plan === plan);
    if (!source) return mapChildren(plan, filtered);

    const output = values.output.map(newAttribute);
    const keys: Plan = { kind: 'stored', id, output, rows: values.rows };
    const test = and(output.map((value) => bindCall(best.nullSafe ? '<=>' : '=', [source.key, value])));
    return { ...join('semi', plan, keys, test), runtimeFilter: true };
  };
  return { plan: filtered(unfiltered.plan), planning: withStored(planning, id, values) };
}
