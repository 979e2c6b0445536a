/** Casts to and from VARIANT. */
import { cast, type Expr, intLiteral, lambda, literal } from '../../plan/expressions.ts';
import { BOOLEAN, containsType, type DataType, isInterval, isNested, STRING, VARIANT } from '../../plan/types.ts';
import { type Json, member } from '../../values/json/tree.ts';
import type { Value } from '../../values/value.ts';
import { castableText, variantWriter } from '../../values/variant/convert.ts';
import { openVariant, partVariant } from '../../values/variant/text.ts';
import { castSql } from '../casts/cast.ts';
import { explicitCast } from '../casts/explicit.ts';
import type { CallSite, FunctionTable, Lowering } from '../definition.ts';
import { macro, quotedType } from '../signatures.ts';
import { fieldSql, once, raise, type Sql, structSql } from '../sql-text.ts';

/** The types that no variant holds in Spark either. */
function isForeign(type: DataType): boolean {
  if (type.kind === 'map') return type.key.kind !== 'string';
  return isInterval(type) || ['void', 'calendar_interval', 'time'].includes(type.kind);
}

function cannotCast(from: DataType, to: DataType, site: CallSite): Error {
  return site.mismatch('CAST_WITHOUT_SUGGESTION', `${quotedType(from)} cannot be cast to ${quotedType(to)}`);
}

/** What is made of a variant in one step: the same array, map or struct with variants for its parts, or text to be cast. */
function opening(to: DataType): { type: DataType; open: (json: Json) => Value | undefined } {
  switch (to.kind) {
    case 'array':
      return {
        type: { ...to, element: VARIANT },
        open: (json) => (json.kind === 'array' ? json.elements.map(partVariant) : null),
      };
    case 'map':
      return {
        type: { ...to, value: VARIANT },
        open: (json) => (json.kind === 'object' ? json.entries.map(([key, value]) => [key, partVariant(value)]) : null),
      };
    case 'struct': {
      const field = (json: Json | undefined) => (json ? partVariant(json) : null);
      return {
        type: { ...to, fields: to.fields.map((one) => ({ ...one, type: VARIANT })) },
        open: (json) => (json.kind === 'object' ? to.fields.map(({ name }) => field(member(json, name))) : null),
      };
    }
    default:
      return { type: STRING, open: (json) => castableText(json, to) };
  }
}

function finishSql(opened: Sql, to: DataType, orNull: boolean, lowering: Lowering): Sql {
  const part = (variant: Sql, type: DataType) => fromVariantSql(variant, type, orNull, lowering);
  const item = lowering.variable();

  switch (to.kind) {
    case 'array':
      return `list_transform(${opened}, lambda ${item}: ${part(item, to.element)})`;
    case 'map': {
      const entry = structSql([`${item}.key`, part(`${item}.value`, to.value)]);
      return `map_from_entries(list_transform(map_entries(${opened}), lambda ${item}: ${entry}))`;
    }
    case 'struct': {
      const fields = to.fields.map(({ type }, index) => part(fieldSql(opened, index), type));
      return `CASE WHEN ${opened} IS NOT NULL THEN ${structSql(fields)} END`;
    }
    default:
      return castSql(opened, STRING, to, 'try', lowering);
  }
}

function fromVariantSql(operand: Sql, to: DataType, orNull: boolean, lowering: Lowering): Sql {
  if (to.kind === 'variant') return operand;

  const { type, open } = opening(to);
  const run = (variant: string) => open(openVariant(variant));
  const implementation = { name: `open variant for ${to.kind}`, parameters: [VARIANT], returns: type, run };

  return lowering.share([operand], (variant) => {
    const value = once(lowering.host(implementation, variant), lowering, (opened) =>
      finishSql(opened, to, orNull, lowering),
    );
    if (orNull) return value;

    const message = `The variant {} cannot be cast to ${quotedType(to)}. Use try_variant_get to get NULL instead.`;
    return `coalesce(${value}, CASE WHEN ${variant} <> 'null' THEN ${raise('INVALID_VARIANT_CAST', message, variant)} END)`;
  });
}

export function fromVariant(variant: Expr, to: DataType, orNull: boolean, site: CallSite): Expr {
  if (containsType(to, isForeign)) throw cannotCast(VARIANT, to, site);
  return site.call('$from_variant', variant, literal(null, to), literal(orNull, BOOLEAN));
}

function toVariant(value: Expr, site: CallSite): Expr {
  if (containsType(value.type, isForeign)) throw cannotCast(value.type, VARIANT, site);
  return site.call('$to_variant', value);
}

/** Between nested types of one shape, with variants somewhere inside. */
function castParts(operand: Expr, to: DataType, orNull: boolean, site: CallSite): Expr {
  const from = operand.type;
  const part = (value: Expr, type: DataType) => explicitCast(value, type, site, orNull);

  if (from.kind === 'array' && to.kind === 'array') {
    const change = lambda([from.element], (element) => part(element, to.element));
    return site.call('transform', operand, change);
  }
  if (from.kind === 'map' && to.kind === 'map') {
    const keys = part(site.call('map_keys', operand), { kind: 'array', element: to.key });
    const values = part(site.call('map_values', operand), { kind: 'array', element: to.value });
    return site.call('map_from_arrays', keys, values);
  }
  if (from.kind !== 'struct' || to.kind !== 'struct' || from.fields.length !== to.fields.length) {
    throw cannotCast(from, to, site);
  }
  const fields = to.fields.flatMap(({ name, type }, index) => [
    literal(name, STRING),
    part(site.call('$field', operand, intLiteral(index)), type),
  ]);
  return site.call('if', site.call('isnull', operand), literal(null, to), site.call('named_struct', ...fields));
}

function isTrue(flag: Expr | undefined): boolean {
  return flag?.kind === 'literal' && flag.value === true;
}

export const variantCasts: FunctionTable = {
  /** Takes the operand, a NULL of the type to cast to, and whether a failure gives NULL, which ANSI mode has no say in. */
  $cast_variant: macro(3, ([operand, { type: to }, orNull], site) => {
    const from = operand.type;
    if (from.kind === 'variant') return fromVariant(operand, to, isTrue(orNull), site);
    if (to.kind === 'string') return cast(operand, to);
    if (to.kind !== 'variant') return castParts(operand, to, isTrue(orNull), site);
    const losesShape = containsType(from, ({ kind }) => kind === 'struct' || kind === 'map');
    if (losesShape) throw cannotCast(from, to, site);
    return toVariant(operand, site);
  }),
  to_variant_object: macro(1, ([value], site) => {
    if (!isNested(value.type)) throw cannotCast(value.type, VARIANT, site);
    return toVariant(value, site);
  }),
  $from_variant: {
    kind: 'scalar',
    arity: [3, 3],
    bind: (args) => ({ args, type: args[1].type, nullable: true }),
    lower: ([variant], call, lowering) => fromVariantSql(variant, call.type, isTrue(call.args[2]), lowering),
  },
  $to_variant: {
    kind: 'scalar',
    arity: [1, 1],
    bind(args) {
      variantWriter(args[0].type);
      return { args, type: VARIANT };
    },
    lower([value], { args: [arg] }, lowering) {
      const type = arg?.type ?? VARIANT;
      return lowering.host(
        { name: 'to variant', parameters: [type], returns: VARIANT, run: variantWriter(type) },
        value,
      );
    },
  },
};
