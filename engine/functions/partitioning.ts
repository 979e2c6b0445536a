/** What the planner uses to send rows to partitions. */
import { BINARY, DOUBLE, INT } from '../plan/types.ts';
import type { FunctionTable } from './definition.ts';
import { orderedSql } from './ordering.ts';

export const partitioning: FunctionTable = {
  /** Takes the number of partitions, then the keys. The hash is the kernel's own, so it must never be stored. */
  $hash_partition: {
    kind: 'scalar',
    arity: [2, Infinity],
    bind: (args) => ({ args, type: INT, nullable: false }),
    // The kernel's hash tables use the low bits: were they the same throughout a partition, its rows would collide.
    lower: ([count, ...keys]) => `((hash(${keys.join(', ')}) >> 24) % CAST(${count} AS UBIGINT))`,
  },
  /** Takes each key, then its direction as text. Gives bytes that sort as the keys do. */
  $sort_key: {
    kind: 'scalar',
    arity: [2, Infinity],
    bind: (args) => ({ args, type: BINARY, nullable: false }),
    lower(args, call, lowering) {
      const keys = call.args.map((arg, index) => orderedSql(args[index] ?? '', arg.type, lowering));
      // Keys that fit in eight bytes would come back as an integer, which a last key of text prevents.
      return `create_sort_key(${keys.join(', ')}, '', 'ASC NULLS FIRST')`;
    },
  },
  $random: { kind: 'scalar', arity: [0, 0], bind: (args) => ({ args, type: DOUBLE }), lower: () => 'random()' },
};
