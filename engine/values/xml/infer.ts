/** The schema of an XML document. */
import { flag } from '../../config/setting.ts';
import { BIGINT, BOOLEAN, type DataType, DOUBLE, STRING, VOID } from '../../plan/types.ts';
import { datetimeTyper } from '../documents/datetimes.ts';
import { type Merge, merging, settle, sortedStruct } from '../documents/inference.ts';
import { readDouble, readIntegral } from '../documents/numbers.ts';
import type { Options } from '../documents/options.ts';
import { malformedRecord } from '../documents/records.ts';
import { parseXml, type XmlElement } from './parse.ts';
import { attributesOf, contentOf, namingOf, type Part, partOptions, textOf } from './parts.ts';

export const xmlInferOptions = { ...partOptions, preferDate: flag };

type InferOptions = Options<typeof xmlInferOptions>;

/** An element may be one where another is many, and may have only text where another has attributes too. */
function xmlMerge(valueTag: string): Merge {
  const absorb = (whole: DataType, other: DataType): DataType | undefined => {
    if (whole.kind === 'array') return { kind: 'array', element: merge(whole.element, other) };
    const hasText = whole.kind === 'struct' && whole.fields.some(({ name }) => name === valueTag);
    return hasText && other.kind !== 'array' ? merge(whole, sortedStruct([[valueTag, other]])) : undefined;
  };
  const merge = merging((left, right) => absorb(left, right) ?? absorb(right, left) ?? STRING);
  return merge;
}

function textTyper(options: InferOptions): (text: string) => DataType {
  const datetimeTypeOf = datetimeTyper(options);
  return (text) => {
    if (text === '' || text === options.nullValue) return VOID;
    if (readIntegral(text, 'bigint') !== undefined) return BIGINT;
    if (/[\d.]$/.test(text) && readDouble(text) !== undefined) return DOUBLE;
    return /^(?:true|false)$/i.test(text) ? BOOLEAN : (datetimeTypeOf(text) ?? STRING);
  };
}

export function inferXml(text: string, options: InferOptions): DataType {
  const root = parseXml(text);
  if (!root) throw malformedRecord(text, 'Only XML has a schema.');
  const [merge, textType] = [xmlMerge(namingOf(options).valueTag), textTyper(options)];

  /** Names that differ only in case are one field, under the first spelling. */
  function structType(element: XmlElement): DataType {
    const fields = new Map<string, readonly [string, DataType]>();
    for (const [name, part] of [...attributesOf(element, options), ...contentOf(element, options)]) {
      const [spelling = name, earlier] = fields.get(name.toLowerCase()) ?? [];
      const many = earlier?.kind === 'array' ? earlier : earlier && ({ kind: 'array', element: earlier } as const);
      const type = many ? { ...many, element: merge(many.element, typeOf(part)) } : typeOf(part);
      fields.set(name.toLowerCase(), [spelling, type]);
    }
    return sortedStruct(fields.values());
  }

  function typeOf(part: Part): DataType {
    const only = textOf(part);
    const isRecord = typeof part !== 'string' && (only === undefined || attributesOf(part, options).length > 0);
    return isRecord ? structType(part) : textType(only ?? '');
  }

  return settle(structType(root)) ?? sortedStruct([]);
}
