import { INT } from '../../plan/types.ts';
import type { FunctionTable } from '../definition.ts';
import { typed } from '../sql-text.ts';
import { arrayOf, expectArray } from './arguments.ts';
import { transformed } from './list-sql.ts';

export const higherOrder: FunctionTable = {
  transform: {
    kind: 'scalar',
    arity: [2, 2],
    lambdaTypes: (_index, count, [array], site) => [expectArray(array, site), INT].slice(0, count),
    bind: (args) => ({ args, type: arrayOf(args[1].type), nullable: args[0].nullable }),
    lower: ([array], call, lowering) =>
      transformed(array, lowering, (element, position) =>
        lowering.apply(call.args[1], element, typed(`${position} - 1`, INT)),
      ),
  },
};
