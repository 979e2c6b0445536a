import type { Settings } from '../../config/settings.ts';
import type { Table, TableStatistics } from '../../sources/source.ts';
import type { Plan } from '../nodes.ts';
import { mapChildren, nodesOf } from '../traversal.ts';

async function measured(table: Table, settings: Settings): Promise<TableStatistics> {
  if (table.measure) return table.measure();
  const { bytes, estimatedBytes } = await table.planScan({ fields: [], parallelism: 1 }, settings);
  return { bytes: bytes ?? estimatedBytes };
}

/** What ANALYZE TABLE found goes before what the source can tell cheaply. */
async function statisticsOf(table: Table, settings: Settings): Promise<TableStatistics> {
  const [analyzed, own] = [table.statistics, await measured(table, settings)];
  return {
    rows: analyzed?.rows ?? own.rows,
    bytes: analyzed?.bytes ?? own.bytes,
    columns: new Map([...(own.columns ?? []), ...(analyzed?.columns ?? [])]),
  };
}

/** The plan with what is known of each table's size on its scans. */
export async function withStatistics(plan: Plan, settings: Settings): Promise<Plan> {
  const tables = new Set(nodesOf(plan).flatMap((node) => (node.kind === 'scan' ? [node.table] : [])));
  const known = new Map(
    await Promise.all([...tables].map(async (table) => [table, await statisticsOf(table, settings)] as const)),
  );

  const marked = (node: Plan): Plan =>
    node.kind === 'scan' ? { ...node, statistics: known.get(node.table) } : mapChildren(node, marked);
  return marked(plan);
}
