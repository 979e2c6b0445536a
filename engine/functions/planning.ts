/** What the analyzer and the planner build their own nodes from. */
import { BIGINT, BINARY, containsType, type DataType, DOUBLE, INT } from '../plan/types.ts';
import type { FunctionTable, Lowering } from './definition.ts';
import { orderedSql } from './ordering.ts';
import { fieldSql, raise, type Sql, structSql } from './sql-text.ts';

function sortedMapsSql(value: Sql, type: DataType, lowering: Lowering): Sql {
  if (!containsType(type, ({ kind }) => kind === 'map')) return value;

  const part = (sql: Sql, partType: DataType) => sortedMapsSql(sql, partType, lowering);
  const item = lowering.variable();
  if (type.kind === 'array') return `list_transform(${value}, lambda ${item}: ${part(item, type.element)})`;
  if (type.kind === 'map') {
    const entry = structSql([`${item}.key`, part(`${item}.value`, type.value)]);
    return `map_from_entries(list_sort(list_transform(map_entries(${value}), lambda ${item}: ${entry})))`;
  }
  const fields = type.kind === 'struct' ? type.fields : [];
  return lowering.share([value], (struct) => {
    const parts = fields.map((field, index) => part(fieldSql(struct, index), field.type));
    return `CASE WHEN ${struct} IS NOT NULL THEN ${structSql(parts)} END`;
  });
}

export const planning: FunctionTable = {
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
  /** The array of the numbers from 0 up to this one. */
  $indexes: {
    kind: 'scalar',
    arity: [1, 1],
    bind: (args) => ({ args, type: { kind: 'array', element: BIGINT } }),
    lower: ([count]) => `range(${count})`,
  },
  /** The element of an array at an index from 0, which is known to be there. */
  $pick: {
    kind: 'scalar',
    arity: [2, 2],
    bind: (args) => ({
      args,
      type: args[0].type.kind === 'array' ? args[0].type.element : args[0].type,
      nullable: false,
    }),
    lower: ([array, index]) => `list_extract(${array}, ${index} + 1)`,
  },
  /** The value with the entries of each map in it ordered by key. */
  $sorted_maps: {
    kind: 'scalar',
    arity: [1, 1],
    bind: (args) => ({ args, type: args[0].type }),
    lower: ([value], { type }, lowering) => sortedMapsSql(value, type, lowering),
  },
  /** The value of a group that has at most one row. */
  $only: {
    kind: 'aggregate',
    arity: [1, 1],
    bind: (args) => ({ args, type: args[0].type }),
    lower: ([value], _call, lowering) => lowering.aggregate('any_value', value),
    merge: ([value], split) => split.call('$only', split.partial('$only', value)),
  },
  /** Takes a scalar subquery's value and its number of rows. */
  $scalar: {
    kind: 'scalar',
    arity: [2, 2],
    bind: (args) => ({ args, type: args[0].type, nullable: true }),
    lower([value, rows]) {
      const failure = raise(
        'SCALAR_SUBQUERY_TOO_MANY_ROWS',
        'A subquery that stands for one value gave {} rows.',
        rows,
      );
      return `CASE WHEN ${rows} > 1 THEN ${failure} ELSE ${value} END`;
    },
  },
  $random: { kind: 'scalar', arity: [0, 0], bind: (args) => ({ args, type: DOUBLE }), lower: () => 'random()' },
};
