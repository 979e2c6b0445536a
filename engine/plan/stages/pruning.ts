/** Once one side of a join has run, its keys tell a table on the other side which of its parts to skip. */
import type { FilterValue } from '../../sources/filters.ts';
import { assign, cast, type Expr } from '../expressions.ts';
import { joinKeys, opposite, type Side } from '../join-keys.ts';
import { aggregate, type Join, limit, type Plan, preserves, type Scan } from '../nodes.ts';
import { isPlainTest } from '../plain-test.ts';
import { fieldUnder } from '../source-filters.ts';
import { mapChildren } from '../traversal.ts';
import { type Field, isNested } from '../types.ts';
import { byMapTask } from './exchange.ts';
import { merged, type Planning, toStage } from './fragment.ts';
import { sourcesOf } from './runtime-filter.ts';
import type { Materialized } from './stage.ts';

const MOST_KEYS = 10_000;
/** One task looks through the side for its keys. */
const MOST_ROWS = 10_000_000;

interface Target {
  readonly scan: Scan;
  readonly field: Field;
  /** The key on the side that runs first. */
  readonly own: Expr;
}

function targetsOf(node: Join, known: Side, { settings }: Planning): Target[] {
  const other = opposite[known];
  if (!settings.get('spark.sql.optimizer.dynamicPartitionPruning.enabled') || preserves(node.type, other)) return [];

  const keys = joinKeys(node);
  return keys[known].flatMap((own, index) => {
    const key = keys[other][index];
    if (!key || keys.nullSafe[index] || !isPlainTest(own) || isNested(own.type)) return [];

    return sourcesOf(node[other], key, false, Infinity).flatMap((source) => {
      const scan = source.plan.kind === 'filter' ? source.plan.child : source.plan;
      if (scan.kind !== 'scan') return [];
      const field = fieldUnder(source.key, scan);
      return field && scan.table.prunesBy?.includes(field.name) ? [{ scan, field, own }] : [];
    });
  });
}

export function wouldPrune(node: Join, known: Side, planning: Planning): boolean {
  return targetsOf(node, known, planning).length > 0;
}

async function filterFor({ field, own }: Target, rows: Materialized, planning: Planning) {
  const read = byMapTask(rows, planning);
  const plan = limit(aggregate(read.plan, [assign('key', cast(own, field.type, 'try'))], []), MOST_KEYS + 1);
  const stage = toStage({ ...read, plan, partitions: [merged(read.partitions)] }, { kind: 'collect' }, planning);
  const keys = await planning.runner.sample(stage);
  if (keys.length > MOST_KEYS) return [];

  const [column, values] = [field.name, keys.filter((key) => key !== null) as FilterValue[]];
  return [{ column, filter: planning.runner.dry ? undefined : ({ kind: 'in', column, values } as const) }];
}

/** The join with the keys of `rows`, which are those of side `known`, on the scans of its other side. */
export async function pruned(node: Join, known: Side, rows: Materialized, planning: Planning): Promise<Join> {
  const targets = rows.rows > MOST_ROWS ? [] : targetsOf(node, known, planning);
  if (targets.length === 0) return node;
  const filters = await Promise.all(targets.map((target) => filterFor(target, rows, planning)));

  const marked = (plan: Plan): Plan => {
    if (plan.kind !== 'scan') return mapChildren(plan, marked);
    const added = filters.filter((_filter, index) => targets[index]?.scan === plan).flat();
    return added.length === 0 ? plan : { ...plan, joinFilters: [...(plan.joinFilters ?? []), ...added] };
  };
  return { ...node, [opposite[known]]: marked(node[opposite[known]]) };
}
