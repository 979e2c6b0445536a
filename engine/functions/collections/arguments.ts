/** How functions take arrays and maps, and the types that they give. */
import { present } from '../../errors/error.ts';
import type { Expr } from '../../plan/expressions.ts';
import type { DataType } from '../../plan/types.ts';
import type { CallSite } from '../definition.ts';
import { wrongType } from '../signatures.ts';

export type MapType = Extract<DataType, { kind: 'map' }>;

export function arrayOf(element: DataType): DataType {
  return { kind: 'array', element };
}

export function mapOf(key: DataType, value: DataType): MapType {
  return { kind: 'map', key, value };
}

export function entryOf({ key, value }: MapType): DataType {
  const fields = [
    { name: 'key', type: key, nullable: false },
    { name: 'value', type: value, nullable: true },
  ];
  return { kind: 'struct', fields };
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

/** The type of the elements of what analysis has found to be an array. */
export function elementOf(array: Pick<Expr, 'type'> | undefined): DataType {
  return present(array?.type.kind === 'array' ? array.type.element : undefined, 'array');
}

/** The value of a literal that binding put among the arguments. */
export function optionOf(arg: Expr | undefined): unknown {
  return present(arg?.kind === 'literal' ? arg : undefined, 'option').value;
}
