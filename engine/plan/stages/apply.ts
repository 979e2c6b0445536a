import { idsOf, keep } from '../expressions.ts';
import type { Apply } from '../nodes.ts';
import type { Fragment, Partition, Planning } from './fragment.ts';
import { through } from './partitioning.ts';

/** The rows leave the kernel for the task's thread, and what comes back is one more input of the same task. */
export function planApply({ label, program, output }: Apply, input: Fragment, planning: Planning): Fragment {
  const id = planning.newInput();
  const gate = { kind: 'gate', input: id } as const;
  const given = idsOf(input.plan.output);
  return {
    ...input,
    plan: { kind: 'input', id, output },
    inputs: new Map(input.inputs).set(id, {
      kind: 'applied',
      label,
      plan: input.plan,
      code: program(planning.settings),
    }),
    partitions: input.partitions.map(({ reads, bytes }): Partition => ({ reads: [...reads, gate], bytes })),
    partitioning: through(input.partitioning, output.filter((column) => given.has(column.id)).map(keep)),
  };
}
