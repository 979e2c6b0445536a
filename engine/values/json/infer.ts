/** The schema of JSON documents. */
import { flag } from '../../config/setting.ts';
import { BIGINT, BOOLEAN, type DataType, DOUBLE, STRING, VOID } from '../../plan/types.ts';
import { datetimeOptions, datetimeTyper } from '../documents/datetimes.ts';
import { merging, settle, sortedStruct } from '../documents/inference.ts';
import { decimalTypeOf, readIntegral } from '../documents/numbers.ts';
import type { Options } from '../documents/options.ts';
import { malformedRecord } from '../documents/records.ts';
import { syntaxOf, syntaxOptions } from './options.ts';
import { parseDocument } from './parse.ts';
import type { Json, JsonNumber } from './tree.ts';

export const jsonInferOptions = {
  ...syntaxOptions,
  ...datetimeOptions,
  dropFieldIfAllNull: flag,
  inferTimestamp: flag,
  prefersDecimal: flag,
  primitivesAsString: flag,
};

type InferOptions = Options<typeof jsonInferOptions>;

/** Any JSON can be read as a string, so that is what types with nothing in common come to. */
export const mergeJsonTypes = merging(() => STRING);

function numberType({ kind, text }: JsonNumber, { prefersDecimal }: InferOptions): DataType {
  if (readIntegral(text, 'bigint') !== undefined) return BIGINT;
  return (kind === 'integer' || prefersDecimal ? decimalTypeOf(text) : undefined) ?? DOUBLE;
}

/** Gives the types of documents, in which VOID stands for what is not known yet: they are to be merged, and then settled. */
export function jsonTyper(options: InferOptions): (json: Json) => DataType {
  const timestampType = options.inferTimestamp ? datetimeTyper({ ...options, preferDate: false }) : undefined;

  function stringType(value: string): DataType {
    if (value === '') return VOID;
    const exact = options.prefersDecimal ? decimalTypeOf(value.replaceAll(',', '')) : undefined;
    return exact ?? timestampType?.(value) ?? STRING;
  }

  return function typeOf(json): DataType {
    switch (json.kind) {
      case 'null':
        return VOID;
      case 'string':
        return stringType(json.value);
      case 'array':
        return { kind: 'array', element: json.elements.map(typeOf).reduce(mergeJsonTypes, VOID) };
      case 'object':
        return sortedStruct(json.entries.map(([key, value]) => [key, typeOf(value)]));
      default:
        if (options.primitivesAsString) return STRING;
        return json.kind === 'boolean' ? BOOLEAN : numberType(json, options);
    }
  };
}

export function inferJson(text: string, options: InferOptions): DataType {
  const json = parseDocument(text, syntaxOf(options));
  if (json === 'malformed') throw malformedRecord(text, 'Only JSON has a schema.');

  const type = json === 'empty' ? VOID : jsonTyper(options)(json);
  const settled = settle(type, options.dropFieldIfAllNull ? null : STRING);
  if (settled) return settled;
  if (type.kind === 'array') return { kind: 'array', element: sortedStruct([]) };
  return type.kind === 'struct' ? sortedStruct([]) : STRING;
}
