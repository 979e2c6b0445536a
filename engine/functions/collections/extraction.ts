/** Taking a part of a struct, an array or a map. */
import { present, RingsideError } from '../../errors/error.ts';
import { type Expr, intLiteral } from '../../plan/expressions.ts';
import { INT, isIntegral } from '../../plan/types.ts';
import type { FunctionTable } from '../definition.ts';
import { expectType, macro, quotedType, wrongType } from '../signatures.ts';
import { fieldSql, raise } from '../sql-text.ts';

function fieldIndex(fields: readonly { name: string }[], key: Expr): number {
  if (key.kind !== 'literal' || typeof key.value !== 'string') {
    throw new RingsideError('INVALID_EXTRACT_FIELD_TYPE', "The name of a struct's field must be a string literal.");
  }
  const name = key.value;
  const matches = fields.flatMap((field, index) => (field.name.toLowerCase() === name.toLowerCase() ? [index] : []));
  if (matches.length > 1) {
    throw new RingsideError(
      'AMBIGUOUS_REFERENCE_TO_FIELDS',
      `The struct has ${matches.length} fields named \`${name}\`.`,
    );
  }
  if (matches[0] === undefined) {
    const known = fields.map((field) => `\`${field.name}\``).join(', ');
    throw new RingsideError('FIELD_NOT_FOUND', `There is no field \`${name}\` among ${known}.`);
  }
  return matches[0];
}

function constantIndex(expr: Expr | undefined): number {
  return present(expr?.kind === 'literal' ? Number(expr.value) : undefined, 'field index');
}

export const extraction: FunctionTable = {
  /** Both `value.key` and `value[key]`. */
  $extract: macro(
    2,
    ([value, key], site) => {
      const { type } = value;
      if (type.kind === 'struct') return site.call('$field', value, intLiteral(fieldIndex(type.fields, key)));
      if (type.kind === 'array') return site.call('$element', value, key);
      if (type.kind === 'map') return site.call('$lookup', value, key);
      throw new RingsideError('INVALID_EXTRACT_BASE_FIELD_TYPE', `A value of type ${quotedType(type)} has no parts.`);
    },
    ([value, key], _name, [{ type }]) => (type.kind === 'struct' ? `${value}.${key}` : `${value}[${key}]`),
  ),
  $field: {
    kind: 'scalar',
    arity: [2, 2],
    bind(args) {
      const { type } = args[0];
      const field = present(type.kind === 'struct' ? type.fields[constantIndex(args[1])] : undefined, 'struct field');
      return { args, type: field.type, nullable: args[0].nullable || field.nullable };
    },
    lower: ([struct], call) => fieldSql(struct, constantIndex(call.args[1])),
  },
  $element: {
    kind: 'scalar',
    arity: [2, 2],
    bind([array, index], site) {
      if (!isIntegral(index.type) && index.type.kind !== 'void') throw wrongType(index, '"INTEGRAL"', site);
      const type = present(array.type.kind === 'array' ? array.type.element : undefined, 'array');
      return { args: [array, expectType(index, INT, site)], type, nullable: true };
    },
    lower: ([list, position], _call, lowering) =>
      lowering.share([list, position], (array, index) => {
        const message = 'The index {} is out of bounds: the array has {} elements.';
        const failure = raise('INVALID_ARRAY_INDEX', message, index, `len(${array})`);
        const outside = `${array} IS NOT NULL AND ${index} NOT BETWEEN 0 AND len(${array}) - 1`;
        return `CASE WHEN ${outside} THEN ${failure} ELSE list_extract(${array}, ${index} + 1) END`;
      }),
  },
  $lookup: {
    kind: 'scalar',
    arity: [2, 2],
    bind([map, key], site) {
      const type = present(map.type.kind === 'map' ? map.type : undefined, 'map');
      return { args: [map, expectType(key, type.key, site)], type: type.value, nullable: true };
    },
    lower: ([map, key]) => `map_extract_value(${map}, ${key})`,
  },
};
