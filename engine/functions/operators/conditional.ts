import { unsupported } from '../../errors/error.ts';
import { cast, type Expr, literal } from '../../plan/expressions.ts';
import { BOOLEAN, isNested } from '../../plan/types.ts';
import type { CallSite, FunctionTable, ScalarFunction } from '../definition.ts';
import { expectOrderable, macro, unify, wrongType } from '../signatures.ts';

function expectCondition(arg: Expr, site: CallSite): Expr {
  if (arg.type.kind !== 'boolean' && arg.type.kind !== 'void') throw wrongType(arg, '"BOOLEAN"', site);
  return cast(arg, BOOLEAN);
}

/** The arguments are a condition and its value for each branch, then the ELSE value if there is one. */
function caseText(args: readonly string[]): string {
  const words = args.map((arg, index) => {
    if (index % 2 === 1) return `THEN ${arg}`;
    return index === args.length - 1 ? `ELSE ${arg}` : `WHEN ${arg}`;
  });
  return `CASE ${words.join(' ')} END`;
}

function extreme(name: 'greatest' | 'least'): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, Infinity],
    bind(given, site) {
      const { args, type } = unify(given, site);
      expectOrderable(type, site);
      if (isNested(type)) throw unsupported(`${name} of arrays or structs`);
      return { args, type, nullable: args.every((arg) => arg.nullable) };
    },
    lower: (args) => `${name}(${args.join(', ')})`,
  };
}

const firstPresent = macro(2, (args, site) => site.call('coalesce', ...args));

export const conditional: FunctionTable = {
  $case: {
    kind: 'scalar',
    arity: [2, Infinity],
    label: caseText,
    bind(given, site) {
      const isValue = (index: number) => index % 2 === 1 || index === given.length - 1;
      const { args: values, type } = unify(
        given.filter((_arg, index) => isValue(index)),
        site,
      );
      return {
        args: given.map((arg, index) => (isValue(index) ? cast(arg, type) : expectCondition(arg, site))),
        type,
        nullable: given.length % 2 === 0 || values.some((value) => value.nullable),
      };
    },
    lower: caseText,
  },
  if: macro(
    3,
    (args, site) => site.call('$case', ...args),
    (args) => `(IF(${args.join(', ')}))`,
  ),
  coalesce: {
    kind: 'scalar',
    arity: [1, Infinity],
    bind: (given, site) => ({ ...unify(given, site), nullable: given.every((arg) => arg.nullable) }),
    lower: (args) => `coalesce(${args.join(', ')})`,
  },
  nvl: firstPresent,
  ifnull: firstPresent,
  nvl2: macro(3, ([test, present, absent], site) => site.call('if', site.call('isnotnull', test), present, absent)),
  nullif: macro(2, ([value, other], site) =>
    site.call('if', site.call('=', value, other), literal(null, value.type), value),
  ),
  greatest: extreme('greatest'),
  least: extreme('least'),
};
