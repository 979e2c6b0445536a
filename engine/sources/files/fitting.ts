import type { DataType } from '../../plan/types.ts';
import { sameType } from '../../plan/types.ts';
import { placeOfField } from '../../plan/widening.ts';
import type { Value } from '../../values/value.ts';

const MICROS_A_DAY = 86_400_000_000n;

type Fit = (value: Value) => Value;

function presentFitter(stored: DataType, wanted: DataType): Fit {
  if (stored.kind === 'array' && wanted.kind === 'array') {
    const element = fitter(stored.element, wanted.element);
    return (array) => (array as Value[]).map(element);
  }
  if (stored.kind === 'map' && wanted.kind === 'map') {
    const [key, value] = [fitter(stored.key, wanted.key), fitter(stored.value, wanted.value)];
    return (map) => (map as [Value, Value][]).map((entry) => [key(entry[0]), value(entry[1])]);
  }
  if (stored.kind === 'struct' && wanted.kind === 'struct') {
    const fields = wanted.fields.map(({ name, type }) => {
      const place = placeOfField(stored.fields, name);
      return { place, fit: fitter(stored.fields[place]?.type ?? type, type) };
    });
    return (struct) => fields.map(({ place, fit }) => fit((struct as Value[])[place] ?? null));
  }

  if (wanted.kind === 'decimal') {
    const factor = 10n ** BigInt(wanted.scale - (stored.kind === 'decimal' ? stored.scale : 0));
    return (number) => BigInt(number as number | bigint) * factor;
  }
  if (wanted.kind === 'bigint') return (number) => BigInt(number as number);
  if (wanted.kind === 'string') return (bytes) => Buffer.from(bytes as Uint8Array).toString();
  if (wanted.kind === 'binary') return (text) => Buffer.from(text as string);
  return stored.kind === 'date' ? (days) => BigInt(days as number) * MICROS_A_DAY : (value) => value;
}

/** Converts values of a stored type to one that it `isReadableAs`. */
export function fitter(stored: DataType, wanted: DataType): Fit {
  if (sameType(stored, wanted)) return (value) => value;
  const fit = presentFitter(stored, wanted);
  return (value) => (value === null ? null : fit(value));
}
