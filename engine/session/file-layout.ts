/** Arranges a query's rows for the files that they are bound for. */
import type { Settings } from '../config/settings.ts';
import { present } from '../errors/error.ts';
import { bindCall } from '../functions/registry.ts';
import { estimatedBytes } from '../plan/cost/estimate.ts';
import { withStatistics } from '../plan/cost/statistics.ts';
import { assign, intLiteral } from '../plan/expressions.ts';
import { extend, type Plan } from '../plan/nodes.ts';
import { childrenOf } from '../plan/traversal.ts';
import type { FileLayout } from '../sources/layout.ts';

/** The nodes by which the user chose the order of the result or its partitions. */
function chosenLayout(plan: Plan): Plan[] {
  const passes = ['project', 'filter', 'hint', 'generate', 'union', 'sort'].includes(plan.kind);
  const own = plan.kind === 'sort' || plan.kind === 'repartition' ? [plan] : [];
  return [...own, ...(passes ? childrenOf(plan).flatMap(chosenLayout) : [])];
}

/** The size at which a task should start another file. Cutting costs a copy of the rows, so a small result is spared it. */
export async function fileBytesFor(plan: Plan, isGrouped: boolean, settings: Settings): Promise<number | undefined> {
  const isCounted = chosenLayout(plan).some((node) => node.kind === 'repartition' && node.count !== undefined);
  if (isCounted || !settings.get('spark.ringside.files.rebalanceWrites')) return undefined;

  const target = settings.get('spark.ringside.files.targetSize');
  return isGrouped || estimatedBytes(await withStatistics(plan, settings)) > 2 * target ? target : undefined;
}

/** Adds each row's bucket as a last column, and brings together the rows of each file unless the user has arranged them. */
export function arrangedForFiles(plan: Plan, { partitionBy, buckets }: FileLayout, settings: Settings): Plan {
  const columnsOf = (names: readonly string[]) =>
    names.map((name) =>
      present(
        plan.output.find((column) => column.name === name),
        `column ${name}`,
      ),
    );
  const hash = buckets && bindCall('pmod', [bindCall('hash', columnsOf(buckets.columns)), intLiteral(buckets.count)]);
  const bucket = hash ? [assign('bucket', hash)] : [];

  const child = extend(plan, bucket);
  if (chosenLayout(plan).length > 0 || !settings.get('spark.ringside.files.rebalanceWrites')) return child;

  const keys = [...columnsOf(partitionBy), ...bucket.map(({ attribute }) => attribute)];
  const orders = keys.map((expr) => ({ expr, descending: false, nullsFirst: true }));
  return { kind: 'repartition', scheme: 'files', child, orders, count: undefined, output: child.output };
}
