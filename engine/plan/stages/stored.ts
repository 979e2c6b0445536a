/** Rows that have been computed, as leaves of a plan that is still to be cut into stages. */
import { present } from '../../errors/error.ts';
import type { Stored } from '../nodes.ts';
import { byMapTask } from './exchange.ts';
import { coalesced, type Fragment, type Planning } from './fragment.ts';
import type { Materialized } from './stage.ts';

export function withStored(planning: Planning, id: number, rows: Materialized): Planning {
  return { ...planning, stored: new Map(planning.stored).set(id, rows) };
}

export function storedRows({ id, output }: Stored, planning: Planning): Materialized {
  return { ...present(planning.stored?.get(id), 'stored rows'), output };
}

export function reread(rows: Materialized, planning: Planning): Fragment {
  const fragment = byMapTask(rows, planning);
  return { ...fragment, partitions: coalesced(fragment.partitions, planning) };
}
