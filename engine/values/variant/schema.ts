import { BOOLEAN, type DataType, STRING, VARIANT, VOID } from '../../plan/types.ts';
import { merging, sortedStruct } from '../documents/inference.ts';
import type { Json, JsonNumber } from '../json/tree.ts';

export const mergeVariantTypes = merging(() => VARIANT);

export function variantType(json: Json, numberType: (number: JsonNumber) => DataType): DataType {
  const typeOf = (part: Json) => variantType(part, numberType);
  switch (json.kind) {
    case 'null':
      return VOID;
    case 'boolean':
      return BOOLEAN;
    case 'string':
      return STRING;
    case 'array':
      return { kind: 'array', element: json.elements.map(typeOf).reduce(mergeVariantTypes, VOID) };
    case 'object':
      return sortedStruct(json.entries.map(([key, value]) => [key, typeOf(value)]));
    default:
      return numberType(json);
  }
}
