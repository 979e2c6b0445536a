/** Which stored types can be read as which others, with no value lost. */
import { type DataType, type Field, isIntegral, isInterval, sameType, storageType } from './types.ts';

const integerDigits = { tinyint: 3, smallint: 5, int: 10, bigint: 19 };

/** A name in the same letter case is preferred. */
export function placeOfField(fields: readonly Field[], name: string): number {
  const exact = fields.findIndex((field) => field.name === name);
  return exact >= 0 ? exact : fields.findIndex((field) => field.name.toLowerCase() === name.toLowerCase());
}

function widens(stored: DataType, wanted: DataType): boolean {
  if (stored.kind === 'void' || sameType(stored, wanted)) return true;
  if (stored.kind === 'float') return wanted.kind === 'double';
  if (stored.kind === 'date') return wanted.kind === 'timestamp_ntz';
  if (stored.kind === 'decimal' && wanted.kind === 'decimal') {
    return wanted.scale >= stored.scale && wanted.precision - wanted.scale >= stored.precision - stored.scale;
  }
  if (!isIntegral(stored)) return false;

  const digits = integerDigits[stored.kind];
  if (wanted.kind === 'decimal') return wanted.precision - wanted.scale >= digits;
  return isIntegral(wanted)
    ? integerDigits[wanted.kind] >= digits
    : wanted.kind === 'double' && stored.kind !== 'bigint';
}

/** Besides widening, a schema may say what the stored bytes mean, where writers often leave that out. */
export function isReadableAs(stored: DataType, wanted: DataType): boolean {
  if (stored.kind === 'array' && wanted.kind === 'array') return isReadableAs(stored.element, wanted.element);
  if (stored.kind === 'map' && wanted.kind === 'map') {
    return isReadableAs(stored.key, wanted.key) && isReadableAs(stored.value, wanted.value);
  }
  if (stored.kind === 'struct' && wanted.kind === 'struct') {
    return wanted.fields.every(({ name, type }) =>
      isReadableAs(stored.fields[placeOfField(stored.fields, name)]?.type ?? type, type),
    );
  }

  const areBoth = (...kinds: DataType['kind'][]) => kinds.includes(stored.kind) && kinds.includes(wanted.kind);
  if (areBoth('string', 'binary') || areBoth('timestamp', 'timestamp_ntz') || areBoth('time')) return true;
  return widens(stored, wanted) || (isInterval(wanted) && sameType(stored, storageType(wanted)));
}

/** The narrowest type that holds both, with the fields of both. */
export function widerType(left: DataType, right: DataType): DataType | undefined {
  if (left.kind === 'array' && right.kind === 'array') {
    const element = widerType(left.element, right.element);
    return element && { kind: 'array', element };
  }
  if (left.kind === 'map' && right.kind === 'map') {
    const [key, value] = [widerType(left.key, right.key), widerType(left.value, right.value)];
    return key && value && { kind: 'map', key, value };
  }
  if (left.kind !== 'struct' || right.kind !== 'struct') {
    return widens(right, left) ? left : widens(left, right) ? right : undefined;
  }

  const fields = [...left.fields];
  for (const field of right.fields) {
    const place = placeOfField(fields, field.name);
    const known = fields[place];
    const type = known ? widerType(known.type, field.type) : field.type;
    if (!type) return undefined;
    fields[known ? place : fields.length] = { ...(known ?? field), type };
  }
  return { kind: 'struct', fields };
}
