import { pack } from '../closures/pack.ts';
import type { Apply } from '../plan/nodes.ts';
import { encodeProgram } from '../rdd/code.ts';
import type { Operation } from '../rdd/operators/index.ts';
import '../rdd/own-exports.ts';

/** The functions are packed for each query, as they are when it runs. */
export function programOf([operator, parameters]: Operation, label: string): Apply['program'] {
  return (settings) => {
    const step = { id: 0, operator, partitions: 1, parents: [], layout: 'aligned', level: 'NONE' } as const;
    return encodeProgram({ steps: [{ ...step, parameters: pack(parameters, label).bytes }], settings });
  };
}
