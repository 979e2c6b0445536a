import type { Union } from '../nodes.ts';
import { coalesced, type Fragment, isWhole, merged, type Partition, type Planning, sumOf } from './fragment.ts';

export function planUnion(
  { output }: Pick<Union, 'output'>,
  inputs: readonly Fragment[],
  planning: Planning,
): Fragment {
  const gates = inputs.map(() => planning.newInput());
  const partitions = inputs.flatMap((input, index) =>
    coalesced(input.partitions, planning).map(({ reads }): Partition => ({
      reads: [{ kind: 'gate', input: gates[index] ?? 0 }, ...reads, ...input.shared],
      bytes: undefined,
    })),
  );
  return {
    plan: { kind: 'union', output, children: inputs.map(({ plan }) => plan), gates },
    inputs: new Map(inputs.flatMap((input) => [...input.inputs])),
    partitions: inputs.every(isWhole) ? [merged(partitions)] : partitions,
    shared: [],
    bytes: sumOf(inputs.map(({ bytes }) => bytes)),
  };
}
