import type { FunctionTable } from '../definition.ts';
import { structSql } from '../sql-text.ts';
import { arrayOf, entryOf, expectMap } from './arguments.ts';
import { transformed } from './list-sql.ts';

export const maps: FunctionTable = {
  map_entries: {
    kind: 'scalar',
    arity: [1, 1],
    bind: (args, site) => ({ args, type: arrayOf(entryOf(expectMap(args[0], site))) }),
    lower: ([map], _call, lowering) =>
      transformed(`map_entries(${map})`, lowering, (entry) => structSql([`${entry}.key`, `${entry}.value`])),
  },
};
