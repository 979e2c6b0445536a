import { type DataType, type Field, sqlTypeName } from '../../plan/types.ts';
import { fileError } from './errors.ts';

export function checkColumns(fields: readonly Field[], format: string, holds: (type: DataType) => boolean): void {
  const seen = new Set<string>();
  for (const { name, type } of fields) {
    if (seen.has(name.toLowerCase())) throw fileError('COLUMN_ALREADY_EXISTS', { name });
    if (!holds(type))
      throw fileError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', { format, name, type: sqlTypeName(type) });
    seen.add(name.toLowerCase());
  }
}

/** Any column of a file may be NULL, whatever its schema says. */
export function nullable(columns: readonly Pick<Field, 'name' | 'type'>[]): Field[] {
  return columns.map(({ name, type }) => ({ name, type, nullable: true }));
}
