import type { Settings } from '../config/settings.ts';
import { RingsideError } from '../errors/error.ts';
import { canonicalKey } from '../plan/canonical.ts';
import type { Plan, Scan } from '../plan/nodes.ts';
import { mapChildren, nodesOf } from '../plan/traversal.ts';
import { sameType } from '../plan/types.ts';
import type { Table } from '../sources/source.ts';
import { identityOf, overlap, type Place, whereaboutsOf } from '../sources/whereabouts.ts';
import type { StorageLevel } from '../storage/levels.ts';
import { CachedQuery } from './cached-query.ts';
import type { Datasets } from './datasets.ts';
import type { KeptQuery } from './query-work.ts';

export interface CacheEntry {
  readonly key: string;
  readonly plan: Plan;
  readonly level: StorageLevel;
  readonly settings: Settings;
  /** Of the table or view that it was cached as. */
  readonly name: string | undefined;
  rows: CachedQuery;
}

/** Runs all but the last stage of a plan as it is, with nothing in it replaced by a cache. */
export type KeepPlan = (plan: Plan, settings: Settings) => Promise<KeptQuery>;

function scansIn(plan: Plan): Scan[] {
  return nodesOf(plan).filter((node) => node.kind === 'scan');
}

/** The plan over its tables as they are now. */
async function reopened(plan: Plan): Promise<Plan> {
  const tables = new Map<Table, Table | undefined>();
  for (const { table } of scansIn(plan))
    if (!tables.has(table)) tables.set(table, await whereaboutsOf(table)?.reopen?.());

  const renewed = (node: Plan): Plan => {
    const table = node.kind === 'scan' ? tables.get(node.table) : undefined;
    if (node.kind !== 'scan' || !table) return mapChildren(node, renewed);
    const fields = node.fields.map(({ name, type }) => {
      const field = table.fields.find((other) => other.name === name && sameType(other.type, type));
      if (field) return field;
      const message = `${table.name} was written to, and its column \`${name}\` is no longer as it was cached. Load it again.`;
      throw new RingsideError('CACHED_SCHEMA_CHANGED', message);
    });
    return { ...node, table, fields };
  };
  return renewed(plan);
}

/** The DataFrames, tables and views that are cached. Any plan that contains one of theirs reads the cache in its place. */
export class QueryCache {
  readonly #datasets: Datasets;
  readonly #keep: KeepPlan;
  readonly #entries = new Map<string, CacheEntry>();

  constructor(datasets: Datasets, keep: KeepPlan) {
    this.#datasets = datasets;
    this.#keep = keep;
  }

  find(plan: Plan): CacheEntry | undefined {
    const isAlike = ({ plan: other }: CacheEntry) =>
      other.kind === plan.kind && other.output.length === plan.output.length;
    return this.#entries.values().some(isAlike) ? this.#entries.get(canonicalKey(plan, identityOf)) : undefined;
  }

  add(plan: Plan, level: StorageLevel, settings: Settings, name?: string): void {
    const key = canonicalKey(plan, identityOf);
    this.#entries.set(key, { key, plan, level, settings, name, rows: this.rowsOf(plan, level, settings) });
  }

  /** Cached rows that no other plan is matched with. */
  rowsOf(given: Plan, level: StorageLevel, settings: Settings, isStale = false): CachedQuery {
    return new CachedQuery(given.output, level, this.#datasets, async () => {
      const over = mapChildren(given, (child) => this.substituted(child));
      return this.#keep(isStale ? await reopened(over) : over, settings);
    });
  }

  substituted(plan: Plan): Plan {
    if (this.#entries.size === 0) return plan;
    return this.find(plan)?.rows.scanAs(plan.output) ?? mapChildren(plan, (child) => this.substituted(child));
  }

  async remove(test: (entry: CacheEntry) => boolean): Promise<void> {
    const removed = [...this.#entries.values()].filter((entry) => test(entry) && this.#entries.delete(entry.key));
    await Promise.all(removed.map(({ rows }) => rows.unpersist()));
  }

  /** What was cached of a place that has changed is computed again when it is next read, unless the place is gone. */
  noteChange(place: Place, isGone: boolean): void {
    const readsIt = ({ plan }: CacheEntry) =>
      scansIn(plan).some(({ table }) => {
        const read = whereaboutsOf(table);
        return read !== undefined && overlap(read, place);
      });
    if (isGone) return void this.remove(readsIt);

    for (const entry of [...this.#entries.values()].filter(readsIt)) {
      void entry.rows.unpersist();
      entry.rows = this.rowsOf(entry.plan, entry.level, entry.settings, true);
    }
  }
}
