import { RingsideError } from '../../errors/error.ts';
import type { Recursion } from '../nodes.ts';
import { materialize } from './exchange.ts';
import type { Distribute, Fragment, Planning } from './fragment.ts';
import { reread, withStored } from './stored.ts';
import { planUnion } from './union.ts';

function tooMany(what: 'LEVEL' | 'ROW', most: number, setting: string): RingsideError {
  const message = `A recursive query passed its limit of ${most} ${what.toLowerCase()}s. If it does end, raise ${setting}.`;
  return new RingsideError(`RECURSION_${what}_LIMIT_EXCEEDED`, message);
}

/** Each round is a stage, spread over executors as any other. */
export async function planRecursion(node: Recursion, planning: Planning, distribute: Distribute): Promise<Fragment> {
  const { most, limit = Infinity } = node;
  const first = await materialize(await distribute(node.anchor, planning), planning);
  const rounds = [first];

  for (let last = first, total = first.rows; last.rows > 0 && total < limit; total += last.rows) {
    if (total > most.rows) throw tooMany('ROW', most.rows, 'spark.sql.cteRecursionRowLimit');
    if (rounds.length > most.levels) throw tooMany('LEVEL', most.levels, 'spark.sql.cteRecursionLevelLimit');

    last = await materialize(await distribute(node.step, withStored(planning, node.id, last)), planning);
    rounds.push(last);
    if (planning.runner.dry) break;
  }
  return planUnion(
    node,
    rounds.map((rows) => reread(rows, planning)),
    planning,
  );
}
