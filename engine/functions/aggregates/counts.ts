/** Counts, and the aggregates of truth values and bits. */
import { cast } from '../../plan/expressions.ts';
import { BIGINT, BOOLEAN, INT, isIntegral } from '../../plan/types.ts';
import type { AggregateFunction, FunctionTable } from '../definition.ts';
import { expectType, wrongType } from '../signatures.ts';
import { structSql } from '../sql-text.ts';
import { selfMerging, totalCount } from './building.ts';

function logical(name: 'bool_and' | 'bool_or'): AggregateFunction {
  return selfMerging(name, ([arg], site) => ({ args: [expectType(arg, BOOLEAN, site)], type: BOOLEAN }));
}

function bitwise(name: string): AggregateFunction {
  return selfMerging(name, ([given], site) => {
    const arg = given.type.kind === 'void' ? cast(given, INT) : given;
    if (!isIntegral(arg.type)) throw wrongType(arg, '"INTEGRAL"', site);
    return { args: [arg], type: arg.type };
  });
}

export const counts: FunctionTable = {
  count: {
    kind: 'aggregate',
    arity: [0, Infinity],
    bind(args, site) {
      if (args.length === 0) throw site.error('WRONG_NUM_ARGS.WITH_SUGGESTION', 'to count rows, write count(*)');
      return { args, type: BIGINT, nullable: false };
    },
    lower(args, _call, lowering) {
      if (args.length === 1) return lowering.aggregate('count', args[0]);
      const present = args.map((arg) => `${arg} IS NOT NULL`).join(' AND ');
      return lowering.aggregate('count', `CASE WHEN ${present} THEN ${structSql(args)} END`);
    },
    merge: (args, split) => totalCount(split.partial('count', ...args), split),
  },
  count_if: {
    kind: 'aggregate',
    arity: [1, 1],
    bind: ([test], site) => ({ args: [expectType(test, BOOLEAN, site)], type: BIGINT, nullable: false }),
    lower: ([test], _call, lowering) => lowering.aggregate('count', `nullif(${test}, FALSE)`),
    merge: ([test], split) => totalCount(split.partial('count_if', test), split),
  },
  bool_and: logical('bool_and'),
  every: logical('bool_and'),
  bool_or: logical('bool_or'),
  any: logical('bool_or'),
  some: logical('bool_or'),
  bit_and: bitwise('bit_and'),
  bit_or: bitwise('bit_or'),
  bit_xor: bitwise('bit_xor'),
};
