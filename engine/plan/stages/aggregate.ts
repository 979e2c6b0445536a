import type { Expr } from '../expressions.ts';
import type { Aggregate, Window } from '../nodes.ts';
import { gather, hashed, hashShuffle, partitionCount } from './exchange.ts';
import type { Fragment, Planning } from './fragment.ts';
import { groupsTogether, through } from './partitioning.ts';
import { splitAggregate } from './split-aggregate.ts';

function inPlace(node: Aggregate, input: Fragment): Fragment {
  return { ...input, plan: { ...node, child: input.plan }, partitioning: through(input.partitioning, node.keys) };
}

async function grouped(input: Fragment, keys: readonly Expr[], planning: Planning): Promise<Fragment> {
  if (keys.length === 0) return gather(input, planning);
  return hashed(await hashShuffle(input, keys, partitionCount([input], planning), planning), keys, planning);
}

/** Where groups are spread over partitions, each task aggregates its own rows first, and only those results are shuffled. */
export async function planAggregate(node: Aggregate, input: Fragment, planning: Planning): Promise<Fragment> {
  const keys = node.keys.map(({ expr }) => expr);
  if (groupsTogether(input, keys)) return inPlace(node, input);

  const steps = splitAggregate(node);
  if (!steps) return inPlace(node, await grouped(input, keys, planning));

  const first = steps.first(input.plan);
  const second = steps.second(first);
  const rows = { ...input, plan: first.child };

  // Distinct values are shuffled by themselves as well as by the keys, which spreads a hot key over all partitions.
  const result =
    first.keys.length > node.keys.length
      ? await planAggregate(second, await planAggregate(first, rows, planning), planning)
      : inPlace(
          second,
          await grouped(
            inPlace(first, rows),
            second.keys.map(({ expr }) => expr),
            planning,
          ),
        );
  return { ...result, plan: steps.finish(result.plan) };
}

export async function planWindow(node: Window, input: Fragment, planning: Planning): Promise<Fragment> {
  const keys = node.columns[0]?.expr.partitionBy ?? [];
  const together = groupsTogether(input, keys) ? input : await grouped(input, keys, planning);
  return { ...together, plan: { ...node, child: together.plan } };
}
