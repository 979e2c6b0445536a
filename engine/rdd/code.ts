/** The lineage of one stage of an RDD, as it travels to executors. */
import { deserialize, serialize } from 'node:v8';

import type { StorageLevelName } from '../config/memory.ts';
import { Settings } from '../config/settings.ts';

/** Which partitions of its parents a partition is made from. */
export type Layout = 'aligned' | 'union' | 'coalesce' | 'cartesian';

export interface Step {
  readonly id: number;
  readonly operator: string;
  /** Packed, with the user's functions in them. */
  readonly parameters: Uint8Array;
  readonly partitions: number;
  readonly parents: readonly number[];
  readonly layout: Layout;
  readonly level: StorageLevelName;
}

export interface Program {
  /** The task gives the records of the last. */
  readonly steps: readonly Step[];
  readonly settings: Settings;
}

export function encodeProgram({ steps, settings }: Program): Uint8Array {
  return serialize({ steps, settings: settings.entries() });
}

export function decodeProgram(code: Uint8Array): Program {
  const { steps, settings } = deserialize(code) as { steps: Step[]; settings: Record<string, string> };
  return { steps, settings: Settings.defaults.with(settings) };
}

interface Partitioned {
  readonly partitions: number;
}

/** The parents' partitions, in the order in which the operator takes them. */
export function inputsOf<Parent extends Partitioned>(
  { layout, partitions }: Partitioned & { readonly layout: Layout },
  parents: readonly Parent[],
  partition: number,
): (readonly [parent: Parent, partition: number])[] {
  switch (layout) {
    case 'aligned':
      return parents.map((parent) => [parent, partition]);
    case 'union':
      for (const parent of parents) {
        if (partition < parent.partitions) return [[parent, partition]];
        partition -= parent.partitions;
      }
      return [];
    case 'coalesce':
      return parents.flatMap((parent) => {
        const [from = 0, to = 0] = [partition, partition + 1].map((at) =>
          Math.floor((at * parent.partitions) / partitions),
        );
        return Array.from({ length: to - from }, (_unused, index) => [parent, from + index] as const);
      });
    case 'cartesian': {
      const width = parents[1]?.partitions ?? 1;
      return parents.map((parent, side) => [parent, side === 0 ? Math.floor(partition / width) : partition % width]);
    }
  }
}
