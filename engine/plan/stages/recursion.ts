import { present, RingsideError } from '../../errors/error.ts';
import type { LastRound, Plan, Recursion } from '../nodes.ts';
import { byMapTask, materialize, type Materialized } from './exchange.ts';
import { coalesced, type Fragment, type Planning } from './fragment.ts';
import { planUnion } from './union.ts';

function reread(rows: Materialized, planning: Planning): Fragment {
  const fragment = byMapTask(rows, planning);
  return { ...fragment, partitions: coalesced(fragment.partitions, planning) };
}

export function readLastRound({ recursion, output }: LastRound, planning: Planning): Fragment {
  const rows = present(planning.lastRounds?.get(recursion), 'last round')();
  return { ...rows, plan: { ...rows.plan, output } };
}

function tooMany(what: 'LEVEL' | 'ROW', most: number, setting: string): RingsideError {
  const message = `A recursive query passed its limit of ${most} ${what.toLowerCase()}s. If it does end, raise ${setting}.`;
  return new RingsideError(`RECURSION_${what}_LIMIT_EXCEEDED`, message);
}

/** Each round is a stage, spread over executors as any other. */
export async function planRecursion(
  node: Recursion,
  planning: Planning,
  distribute: (plan: Plan, planning: Planning) => Promise<Fragment>,
): Promise<Fragment> {
  const { most, limit = Infinity } = node;
  const first = await materialize(await distribute(node.anchor, planning), planning);
  const rounds = [first];

  for (let last = first, total = first.rows; last.rows > 0 && total < limit; total += last.rows) {
    if (total > most.rows) throw tooMany('ROW', most.rows, 'spark.sql.cteRecursionRowLimit');
    if (rounds.length > most.levels) throw tooMany('LEVEL', most.levels, 'spark.sql.cteRecursionLevelLimit');

    const before = last;
    const lastRounds = new Map(planning.lastRounds).set(node.id, () => reread(before, planning));
    last = await materialize(await distribute(node.step, { ...planning, lastRounds }), planning);
    rounds.push(last);
    if (planning.runner.dry) break;
  }
  return planUnion(
    node,
    rounds.map((rows) => reread(rows, planning)),
    planning,
  );
}
