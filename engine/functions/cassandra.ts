import { present, RingsideError } from '../errors/error.ts';
import type { Literal } from '../plan/expressions.ts';
import { BIGINT, type DataType, INT } from '../plan/types.ts';
import { splitFunction } from '../sources/cassandra/pushdown/key-splits.ts';
import type { FunctionTable, ScalarFunction } from './definition.ts';

/** `plan/cell-properties.ts` puts a column of the table in the place of each call. */
function cellProperty(type: DataType): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    bind(args, site) {
      if (args[0].kind === 'column') return { args, type, nullable: true };
      throw site.error('CASSANDRA_NO_CELL_METADATA', 'its argument must be a column of a Cassandra table');
    },
    lower(_args, { name }) {
      throw new RingsideError('CASSANDRA_NO_CELL_METADATA', `${name}() takes a column of a Cassandra table.`);
    },
  };
}

export const cassandra: FunctionTable = {
  ttl: cellProperty(INT),
  writetime: cellProperty(BIGINT),

  /** Takes a `KeyMap` in JSON, then the values of a partition key. Gives the number of the split that holds the key. */
  $cassandra_split: {
    kind: 'scalar',
    arity: [2, Infinity],
    bind: (args) => ({ args, type: INT, nullable: false }),
    lower: ([, ...key], { args }, lowering) =>
      lowering.host(splitFunction(present(args[0] as Literal | undefined, 'map').value as string), ...key),
  },
};
