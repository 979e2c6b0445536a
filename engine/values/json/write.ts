/** Values to JSON. */
import { flag } from '../../config/setting.ts';
import { unsupported } from '../../errors/error.ts';
import { type DataType, type Field, isFloating, isNumeric } from '../../plan/types.ts';
import { datetimeOptions } from '../documents/datetimes.ts';
import type { Options } from '../documents/options.ts';
import { scalarWriter } from '../documents/scalars.ts';
import type { Value } from '../value.ts';
import { quoteJson } from './text.ts';

export const jsonWriteOptions = {
  ...datetimeOptions,
  ignoreNullFields: flag,
  pretty: flag,
  sortKeys: flag,
  writeNonAsciiCharacterAsCodePoint: flag,
};

type WriteOptions = Options<typeof jsonWriteOptions>;

/** `depth` counts the objects around the value. */
type Write = (value: Value, depth: number) => string;

function quoted(text: string, options: WriteOptions): string {
  return quoteJson(text, options.writeNonAsciiCharacterAsCodePoint ? 'nonAscii' : 'controls');
}

/** Spark spells a map's key as it holds it: a date as a number of days, and a struct as a list. */
function keyWriter(type: DataType, options: WriteOptions): (key: Value) => string {
  if (type.kind === 'binary' || type.kind === 'map') throw unsupported(`JSON for a map with ${type.kind} keys`);
  if (type.kind !== 'array' && type.kind !== 'struct') {
    return isNumeric(type) ? scalarWriter(type, options) : (key) => (key as string | number | bigint).toString();
  }
  const types = type.kind === 'array' ? [type.element] : type.fields.map((field) => field.type);
  const writers = types.map((part) => keyWriter(part, options));
  const part = (value: Value, index: number) => (value === null ? 'null' : writers[index % writers.length]?.(value));
  return (key) => `[${(key as Value[]).map(part).join()}]`;
}

function objectText(entries: [key: string, json: string][], depth: number, options: WriteOptions): string {
  if (options.sortKeys) entries.sort(([a], [b]) => Number(a > b) - Number(a < b));
  if (!options.pretty) return `{${entries.map(([key, json]) => `${quoted(key, options)}:${json}`).join()}}`;

  const margin = `\n${'  '.repeat(depth)}`;
  const lines = entries.map(([key, json]) => `${margin}  ${quoted(key, options)} : ${json}`);
  return lines.length > 0 ? `{${lines.join()}${margin}}` : '{ }';
}

function structWriter(fields: readonly Field[], options: WriteOptions): Write {
  const { ignoreNullFields = true } = options;
  const writers = fields.map(({ name, type }) => ({ name, write: writer(type, options) }));

  return (struct, depth) => {
    const entries = writers.flatMap(({ name, write }, index): [string, string][] => {
      const value = (struct as Value[])[index] ?? null;
      return value === null && ignoreNullFields ? [] : [[name, write(value, depth + 1)]];
    });
    return objectText(entries, depth, options);
  };
}

function presentWriter(type: DataType, options: WriteOptions): Write {
  switch (type.kind) {
    case 'struct':
      return structWriter(type.fields, options);
    case 'array': {
      const write = writer(type.element, options);
      return (array, depth) => {
        const elements = (array as Value[]).map((element) => write(element, depth));
        return options.pretty ? `[${elements.map((element) => ` ${element}`).join()} ]` : `[${elements.join()}]`;
      };
    }
    case 'map': {
      const [writeKey, write] = [keyWriter(type.key, options), writer(type.value, options)];
      return (map, depth) => {
        const entry = ([key, value]: [Value, Value]): [string, string] => [writeKey(key), write(value, depth + 1)];
        return objectText((map as [Value, Value][]).map(entry), depth, options);
      };
    }
    case 'binary':
      return (bytes) => `"${Buffer.from(bytes as Uint8Array).toString('base64')}"`;
    default: {
      const write = scalarWriter(type, options);
      const isBare = isNumeric(type) || type.kind === 'boolean' || type.kind === 'variant';
      return (value) =>
        isBare && (!isFloating(type) || Number.isFinite(value)) ? write(value) : quoted(write(value), options);
    }
  }
}

function writer(type: DataType, options: WriteOptions): Write {
  const write = presentWriter(type, options);
  return (value, depth) => (value === null ? 'null' : write(value, depth));
}

export function jsonWriter(type: DataType, options: WriteOptions): (value: Value) => string {
  const write = writer(type, options);
  return (value) => write(value, 0);
}
