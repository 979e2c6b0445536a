/** The types of stored columns. They keep the lengths of CHAR and VARCHAR, which to every expression are STRING. */
import { type DataType, type Field, STRING, typeName } from '../plan/types.ts';

export interface LimitedText {
  readonly kind: 'char' | 'varchar';
  readonly length: number;
}

export type ColumnType =
  | Exclude<DataType, { kind: 'array' | 'map' | 'struct' }>
  | LimitedText
  | { readonly kind: 'array'; readonly element: ColumnType }
  | { readonly kind: 'map'; readonly key: ColumnType; readonly value: ColumnType }
  | { readonly kind: 'struct'; readonly fields: readonly (Omit<Field, 'type'> & { readonly type: ColumnType })[] };

export function mapLeaves(type: ColumnType, change: (leaf: ColumnType) => ColumnType): ColumnType {
  const part = (inner: ColumnType) => mapLeaves(inner, change);
  if (type.kind === 'array') return { kind: 'array', element: part(type.element) };
  if (type.kind === 'map') return { kind: 'map', key: part(type.key), value: part(type.value) };
  if (type.kind !== 'struct') return change(type);
  return { kind: 'struct', fields: type.fields.map((field) => ({ ...field, type: part(field.type) })) };
}

export function plainType(type: ColumnType): DataType {
  return mapLeaves(type, (leaf) => (leaf.kind === 'char' || leaf.kind === 'varchar' ? STRING : leaf)) as DataType;
}

export function hasLimit(type: ColumnType): boolean {
  return columnTypeText(type, 'shown') !== typeName(plainType(type));
}

/** The name as SQL must spell it. */
export function spelled(name: string): string {
  return /^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

const spellings = {
  /** As DESCRIBE prints it. */
  shown: { word: (text: string) => text, field: (name: string) => `${name}:`, comma: ',' },
  /** As SHOW CREATE TABLE prints it. */
  sql: { word: (text: string) => text.toUpperCase(), field: (name: string) => `${spelled(name)}: `, comma: ', ' },
  /** SQL that means the same under any setting. */
  stored: {
    word: (text: string) => (text === 'timestamp' ? 'timestamp_ltz' : text),
    field: (name: string) => `${spelled(name)}:`,
    comma: ',',
  },
};

export function columnTypeText(type: ColumnType, spelling: keyof typeof spellings): string {
  const { word, field, comma } = spellings[spelling];
  const part = (inner: ColumnType) => columnTypeText(inner, spelling);
  switch (type.kind) {
    case 'char':
    case 'varchar':
      return word(`${type.kind}(${type.length})`);
    case 'array':
      return `${word('array')}<${part(type.element)}>`;
    case 'map':
      return `${word('map')}<${part(type.key)}${comma}${part(type.value)}>`;
    case 'struct':
      return `${word('struct')}<${type.fields.map((inner) => field(inner.name) + part(inner.type)).join(comma)}>`;
    default:
      return word(typeName(type));
  }
}
