/** How functions take arrays and maps, and the types that they give. */
import { present } from '../../errors/error.ts';
import { tightestType } from '../../plan/coercion.ts';
import { cast, type Expr, isCall } from '../../plan/expressions.ts';
import { arrayOf, type DataType, INT, isIntegral, VOID } from '../../plan/types.ts';
import type { CallSite } from '../definition.ts';
import { literalText, quotedType, wrongType } from '../signatures.ts';

export type MapType = Extract<DataType, { kind: 'map' }>;

export function mapOf(key: DataType, value: DataType): MapType {
  return { kind: 'map', key, value };
}

/** The type of the elements of an argument that must be an array. */
export function expectArray(arg: Expr, site: CallSite): DataType {
  if (arg.type.kind !== 'array') throw wrongType(arg, '"ARRAY"', site);
  return arg.type.element;
}

export function expectMap(arg: Expr, site: CallSite): MapType {
  if (arg.type.kind !== 'map') throw wrongType(arg, '"MAP"', site);
  return arg.type;
}

/** An array, for the functions that also take a bare NULL as one. */
export function arrayOrNull(arg: Expr, site: CallSite): Expr {
  return cast(arg, arrayOf(arg.type.kind === 'void' ? VOID : expectArray(arg, site)));
}

export function mapOrNull(arg: Expr, site: CallSite): Expr {
  return cast(arg, arg.type.kind === 'void' ? mapOf(VOID, VOID) : expectMap(arg, site));
}

/** A place in an array, counted from 1. */
export function expectPosition(arg: Expr, site: CallSite): Expr {
  if (!isIntegral(arg.type) || arg.type.kind === 'bigint') throw wrongType(arg, '"INT"', site);
  return cast(arg, INT);
}

/** An array and a value to go in it or be found in it, with one type of element. */
export function withElement(array: Expr, element: Expr, site: CallSite, widen = tightestType): [Expr, Expr] {
  const type = array.type.kind === 'array' ? widen(array.type.element, element.type, site.ansi) : undefined;
  if (type) return [cast(array, arrayOf(type)), cast(element, type)];

  const given = `${quotedType(array.type)} and ${quotedType(element.type)}`;
  throw site.mismatch('ARRAY_FUNCTION_DIFF_TYPES', `it takes an array and a value of its elements' type, not ${given}`);
}

/** A map and a value to look up in it, with one type of key. */
export function withKey(map: Expr, key: Expr, site: CallSite, widen = tightestType): [Expr, Expr] {
  const type = map.type.kind === 'map' ? widen(map.type.key, key.type, site.ansi) : undefined;
  if (type) return [cast(map, { ...expectMap(map, site), key: type }), cast(key, type)];

  const given = `${quotedType(map.type)} and ${quotedType(key.type)}`;
  throw site.mismatch('MAP_FUNCTION_DIFF_TYPES', `it takes a map and a value of its keys' type, not ${given}`);
}

export function expectTyped(arg: Expr, site: CallSite): void {
  if (arg.type.kind === 'void') throw site.mismatch('NULL_TYPE', 'it cannot take a NULL that has no type');
}

/** The type of the elements of what analysis has found to be an array. */
export function elementOf(array: Expr | undefined): DataType {
  return present(array?.type.kind === 'array' ? array.type.element : undefined, 'array');
}

/** The value of a literal that binding put among the arguments. */
export function optionOf(arg: Expr | undefined): unknown {
  return present(arg?.kind === 'literal' ? arg : undefined, 'option').value;
}

/** As a field of a new struct, `parent['name']` is called by that name, as `parent.name` is. */
export function subscriptName(arg: Expr): string | undefined {
  if (isCall(arg, '$variant_path')) return literalText(arg.args[2]);

  const [parent, key] = isCall(arg, '$field') || isCall(arg, '$lookup') ? arg.args : [];
  if (parent?.type.kind === 'struct') return parent.type.fields[Number(optionOf(key))]?.name;
  return key?.kind === 'literal' && typeof key.value === 'string' ? key.value : undefined;
}
