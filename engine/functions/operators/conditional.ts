import { widerTypeWithoutText } from '../../plan/coercion.ts';
import { cast, contains, type Expr, intLiteral, isCall, literal, partsOf } from '../../plan/expressions.ts';
import { BOOLEAN, type DataType, DOUBLE, FLOAT, isNested, VOID } from '../../plan/types.ts';
import { naming } from '../collections/binding.ts';
import type { Args, CallSite, FunctionTable, ScalarFunction } from '../definition.ts';
import { orderedSql } from '../ordering.ts';
import { expectOrderable, expectType, implicitCast, macro, unify, unifyAs, wrongType } from '../signatures.ts';
import { fieldSql, type Sql, structSql } from '../sql-text.ts';

const MOST_REPEATED_CALLS = 20;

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
      const common = given.reduce<DataType | undefined>(
        (all, arg) => all && widerTypeWithoutText(all, arg.type, site.ansi),
        VOID,
      );
      const { args, type } = unifyAs(common, given, site);
      expectOrderable(type, site);
      return { args, type, nullable: args.every((arg) => arg.nullable) };
    },
    lower(args, { type }, lowering) {
      if (!isNested(type)) return `${name}(${args.join(', ')})`;
      const keyed = (value: Sql) =>
        `CASE WHEN ${value} IS NOT NULL THEN ${structSql([orderedSql(value, type, lowering), value])} END`;
      return fieldSql(`${name}(${args.map((arg) => lowering.share([arg], keyed)).join(', ')})`, 1);
    },
  };
}

/** The value is used twice, so a chain of these would double with each link if a long one were not named. */
function nullIf([value, other]: Args<Expr>, site: CallSite): Expr {
  const choose = (same: Expr) => site.call('if', site.call('=', same, other), literal(null, value.type), same);
  const isLong = partsOf(value, 'call').length > MOST_REPEATED_CALLS || contains(value, (part) => isCall(part, '$let'));
  return isLong ? naming(value, site, choose) : choose(value);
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
        args: given.map((arg, index) => (isValue(index) ? implicitCast(arg, type, site) : expectCondition(arg, site))),
        type,
        nullable: given.length % 2 === 0 || values.some((value) => value.nullable),
      };
    },
    lower: caseText,
  },
  when: { kind: 'macro', arity: [2, Infinity], label: caseText, expand: (args, site) => site.call('$case', ...args) },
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
  nullif: macro(2, nullIf),
  nullifzero: macro(1, ([value], site) => site.call('nullif', value, intLiteral(0))),
  zeroifnull: macro(1, ([value], site) => site.call('coalesce', value, intLiteral(0))),
  nanvl: {
    kind: 'scalar',
    arity: [2, 2],
    bind(given, site) {
      const [first, second] = given;
      const type = first.type.kind === 'float' && ['float', 'void'].includes(second.type.kind) ? FLOAT : DOUBLE;
      return { args: given.map((arg) => expectType(arg, type, site)), type };
    },
    lower: ([first, second], _call, lowering) =>
      lowering.share([first], (value) => `CASE WHEN isnan(${value}) THEN ${second} ELSE ${value} END`),
  },
  greatest: extreme('greatest'),
  least: extreme('least'),
};
