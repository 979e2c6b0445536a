/** Taking a part of a struct, an array or a map. */
import { present } from '../../errors/error.ts';
import { canCastImplicitly } from '../../plan/coercion.ts';
import { cast, type Expr, intLiteral, lambda } from '../../plan/expressions.ts';
import { BIGINT, type DataType, type Field, INT, isIntegral } from '../../plan/types.ts';
import type { Args, CallSite, FunctionTable } from '../definition.ts';
import { expectType, implicitCast, macro, quotedType, wrongType } from '../signatures.ts';
import { fieldSql, raise, type Sql, typed } from '../sql-text.ts';
import { expectArray, expectMap, expectPosition, optionOf, withKey } from './arguments.ts';
import { letBinding } from './binding.ts';
import { at } from './list-sql.ts';

export const ZERO_POSITION = raise('INVALID_INDEX_OF_ZERO', 'There is no index 0: the first element has the index 1.');

export function hasName(field: Pick<Field, 'name'>, name: string): boolean {
  return field.name.toLowerCase() === name.toLowerCase();
}

function fieldIndex(fields: readonly Field[], key: Expr, site: CallSite): Expr {
  const name = key.kind === 'literal' && key.type.kind === 'string' ? key.value : null;
  if (typeof name !== 'string') {
    throw site.error('INVALID_EXTRACT_FIELD_TYPE', "the name of a struct's field must be a string literal");
  }
  const [index, ...others] = fields.flatMap((field, place) => (hasName(field, name) ? [place] : []));
  if (others.length > 0) {
    throw site.error('AMBIGUOUS_REFERENCE_TO_FIELDS', `the struct has ${others.length + 1} fields named \`${name}\``);
  }
  if (index === undefined) {
    const known = fields.map((field) => `\`${field.name}\``).join(', ');
    throw site.error('FIELD_NOT_FOUND', `there is no field \`${name}\` among ${known}`);
  }
  return intLiteral(index);
}

/** Whether `key` names a field of the struct, or of each struct in the array. */
function takesField(type: DataType, key: Expr): boolean {
  if (type.kind !== 'array') return type.kind === 'struct';
  return type.element.kind === 'struct' && key.kind === 'literal' && key.type.kind === 'string';
}

function extract(value: Expr, key: Expr, site: CallSite): Expr {
  const { type } = value;
  switch (type.kind) {
    case 'struct':
      return site.call('$field', value, fieldIndex(type.fields, key, site));
    case 'array': {
      if (!takesField(type, key)) return site.call('$element', value, key);
      const field = lambda([type.element], (struct) => extract(struct, key, site));
      return site.call('transform', value, field);
    }
    case 'map':
      return site.call('$lookup', value, key);
    case 'void':
      return value;
    default:
      throw site.error('INVALID_EXTRACT_BASE_FIELD_TYPE', `a value of type ${quotedType(type)} has no parts`);
  }
}

/** The bounds are checked only where no element was found, so that most rows compute the array once. */
function orOutOfBounds(element: Sql, outside: Sql, condition: string, array: Sql, index: Sql): Sql {
  const message = 'The index {} is out of bounds: the array has {} elements. Use try_element_at to get NULL instead.';
  const failure = raise(condition, message, index, `len(${array})`);
  return `coalesce(${element}, CASE WHEN ${array} IS NOT NULL AND ${outside} THEN ${failure} END)`;
}

function elementAt([collection, key]: Args<Expr>, site: CallSite): Expr {
  if (collection.type.kind === 'map') return site.call('$lookup', ...withKey(collection, key, site));
  if (collection.type.kind !== 'array') throw wrongType(collection, '"ARRAY" or "MAP"', site);
  return site.call('$element_at', collection, expectPosition(key, site));
}

export const extraction: FunctionTable = {
  /** Both `value.key` and `value[key]`. */
  $extract: macro(
    2,
    ([value, key], site) => extract(value, key, site),
    ([value, key], _name, given) => (takesField(given[0].type, given[1]) ? `${value}.${key}` : `${value}[${key}]`),
  ),
  $field: {
    kind: 'scalar',
    arity: [2, 2],
    bind(args) {
      const { type } = args[0];
      const field = present(type.kind === 'struct' ? type.fields[Number(optionOf(args[1]))] : undefined, 'field');
      return { args, type: field.type, nullable: args[0].nullable || field.nullable };
    },
    lower: ([struct], call) => fieldSql(struct, Number(optionOf(call.args[1]))),
  },
  /** By an index from 0. */
  $element: {
    kind: 'scalar',
    arity: [2, 2],
    bind([array, index], site) {
      if (!isIntegral(index.type) && index.type.kind !== 'void') throw wrongType(index, '"INTEGRAL"', site);
      const narrowed = cast(index, INT, index.type.kind === 'bigint' ? 'legacy' : 'ansi');
      return { args: [array, narrowed], type: expectArray(array, site), nullable: true };
    },
    lower: ([list, offset], { ansi }, lowering) =>
      lowering.share([list, typed(offset, BIGINT)], (array, index) => {
        const element = at(array, `CASE WHEN ${index} >= 0 THEN ${index} + 1 END`);
        const outside = `${index} NOT BETWEEN 0 AND len(${array}) - 1`;
        return ansi ? orOutOfBounds(element, outside, 'INVALID_ARRAY_INDEX', array, index) : element;
      }),
  },
  /** By a position from 1, or from -1 at the end. */
  $element_at: {
    kind: 'scalar',
    arity: [2, 2],
    bind: (args, site) => ({ args, type: expectArray(args[0], site), nullable: true }),
    lower: ([list, position], { ansi }, lowering) =>
      lowering.share([list, typed(position, BIGINT)], (array, index) => {
        const element = at(
          array,
          `CASE WHEN ${index} = 0 AND ${array} IS NOT NULL THEN ${ZERO_POSITION} ELSE ${index} END`,
        );
        const outside = `abs(${index}) > len(${array})`;
        return ansi ? orOutOfBounds(element, outside, 'INVALID_ARRAY_INDEX_IN_ELEMENT_AT', array, index) : element;
      }),
  },
  $lookup: {
    kind: 'scalar',
    arity: [2, 2],
    bind([map, key], site) {
      const type = expectMap(map, site);
      if (!canCastImplicitly(key.type, type.key, site.ansi)) throw wrongType(key, quotedType(type.key), site);
      return { args: [map, implicitCast(key, type.key, site)], type: type.value, nullable: true };
    },
    lower: ([map, key]) => `map_extract_value(${map}, ${key})`,
  },
  $let: letBinding,
  element_at: macro(2, elementAt),
  try_element_at: macro(2, (args, site) => elementAt(args, site.withAnsi(false))),
  get: macro(2, ([array, index], site) => site.withAnsi(false).call('$element', array, expectType(index, INT, site))),
};
