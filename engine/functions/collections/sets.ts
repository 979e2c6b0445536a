/** Arrays as sets. Elements keep the order in which they first appear, and NULL is an element like any other. */
import { tightestType } from '../../plan/coercion.ts';
import { cast, type Expr } from '../../plan/expressions.ts';
import { BOOLEAN, type DataType } from '../../plan/types.ts';
import type { Args, CallSite, FunctionTable, Lowering, ScalarFunction, Signature } from '../definition.ts';
import { expectOrderable, quotedType } from '../signatures.ts';
import { once, type Sql, typed } from '../sql-text.ts';
import { arrayOrNull } from './arguments.ts';
import { distinctElements, hasNull, withPlainZeros } from './list-sql.ts';

function twoArrays([left, right]: Args<Expr>, site: CallSite): Signature {
  const areArrays = left.type.kind === 'array' && right.type.kind === 'array';
  const type = areArrays ? tightestType(left.type, right.type, site.ansi) : undefined;
  if (!type) {
    const given = `${quotedType(left.type)} and ${quotedType(right.type)}`;
    throw site.mismatch('BINARY_ARRAY_DIFF_TYPES', `it takes two arrays with one type of element, not ${given}`);
  }
  expectOrderable(type, site);
  return { args: [cast(left, type), cast(right, type)], type };
}

function setOperation(sql: (left: Sql, right: Sql, type: DataType, lowering: Lowering) => Sql): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    bind: twoArrays,
    lower: ([left, right], { type }, lowering) => withPlainZeros(sql(left, right, type, lowering), type, lowering),
  };
}

/** Without the cast, the kernel forgets the type when an operand is a constant NULL. */
function joined(left: Sql, right: Sql, type: DataType): Sql {
  return typed(`${left} || ${right}`, type);
}

function except(left: Sql, right: Sql, type: DataType, lowering: Lowering): Sql {
  return once(right, lowering, (unwanted) =>
    distinctElements(joined(unwanted, left, type), lowering, `len(${unwanted})`),
  );
}

export const sets: FunctionTable = {
  array_distinct: {
    kind: 'scalar',
    arity: [1, 1],
    bind([given], site) {
      const array = arrayOrNull(given, site);
      expectOrderable(array.type, site);
      return { args: [array], type: array.type };
    },
    lower: ([array], { type }, lowering) => withPlainZeros(distinctElements(array, lowering), type, lowering),
  },
  array_union: setOperation((left, right, type, lowering) => distinctElements(joined(left, right, type), lowering)),
  array_except: setOperation(except),
  array_intersect: setOperation((first, right, type, lowering) =>
    once(first, lowering, (left) => except(left, except(left, right, type, lowering), type, lowering)),
  ),
  arrays_overlap: {
    kind: 'scalar',
    arity: [2, 2],
    bind: (given, site) => ({ args: twoArrays(given, site).args, type: BOOLEAN, nullable: true }),
    lower: ([first, second], _call, lowering) =>
      lowering.share([first, second], (left, right) => {
        const unknown = `len(${left}) > 0 AND len(${right}) > 0 AND (${hasNull(left)} OR ${hasNull(right)})`;
        return `list_has_any(${left}, ${right}) OR nullif(${unknown}, TRUE)`;
      }),
  },
};
