/** The time to live and the write time of a column's values, as columns of their own. */
import type { CellProperty } from '../../source.ts';
import { cassandraError } from '../errors.ts';
import { findByName, quote, shownName } from '../names.ts';
import { isKey, type TableSchema } from '../schema.ts';
import type { Selected } from './statement.ts';

export interface MetadataRequest {
  readonly property: CellProperty;
  readonly column: string;
  /** The name of the column that holds it. */
  readonly name: string;
}

/** A collection or a user-defined type that is not frozen has a cell for each element, and so gives a list. */
export function metadataColumn({ property, column: wanted, name }: MetadataRequest, schema: TableSchema): Selected {
  const table = shownName(schema);
  const column = findByName(schema.columns, wanted);
  if (!column) {
    const candidates = schema.columns.map((candidate) => candidate.name);
    throw cassandraError('UNRESOLVED_COLUMN.WITH_SUGGESTION', { table, name: wanted, candidates });
  }
  if (isKey(column) || column.type.kind === 'counter') {
    const reason = isKey(column) ? 'is part of the primary key' : 'is a counter';
    throw cassandraError('CASSANDRA_NO_CELL_METADATA', { property, table, column: column.name, reason });
  }

  const element = { kind: property === 'ttl' ? 'int' : 'bigint' } as const;
  const isFrozen = schema.declarations[column.name]?.type.startsWith('frozen<') ?? false;
  const hasManyCells = !isFrozen && ['list', 'set', 'map', 'udt'].includes(column.type.kind);
  const type = hasManyCells ? ({ kind: 'list', element } as const) : element;
  return { name, type, role: column.role, selector: `${property}(${quote(column.name)})` };
}
