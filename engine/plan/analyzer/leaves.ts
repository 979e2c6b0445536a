/** Relations that read no other: VALUES and tables. */
import type { Table } from '../../sources/source.ts';
import type { InlineTable } from '../../sql/syntax.ts';
import { commonType } from '../coercion.ts';
import { isConstant } from '../constant.ts';
import { cast, type Expr, newAttribute } from '../expressions.ts';
import type { Scan } from '../nodes.ts';
import { analysisError } from './errors.ts';
import { resolveExpression } from './expression.ts';
import { type Environment, type Relation, relationOf } from './relation.ts';

export function scanOf(source: string, table: Table): Scan {
  return { kind: 'scan', source, table, fields: table.fields, output: table.fields.map(newAttribute) };
}

/** Unlike a UNION, VALUES does not turn text into the type of the values beside it. */
function columnType(values: readonly Expr[]) {
  const type = commonType(values.map((value) => value.type));
  return type?.kind === 'string' || values.every((value) => value.type.kind !== 'string') ? type : undefined;
}

export function inlineTable({ rows: written, position }: InlineTable, environment: Environment): Relation {
  const cells = written.map((row) => (row.kind === 'row' ? row.items : [row]));
  const [first = []] = cells;

  const rows = cells.map((row, index) => {
    if (row.length !== first.length) {
      const details = { row: index + 1, expected: first.length, found: row.length };
      throw analysisError('INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH', details, { position });
    }
    return row.map((cell) => {
      const { expr, label: text } = resolveExpression(cell, { environment, scopes: [] });
      if (isConstant(expr)) return expr;
      throw analysisError('INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE', { text }, { position });
    });
  });

  const output = first.map((cell, index) => {
    const values = rows.flatMap((row) => row[index] ?? []);
    const type = columnType(values);
    if (!type) {
      throw analysisError(
        'INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE',
        { position: index + 1 },
        { position },
      );
    }
    const name = cell.kind === 'alias' ? cell.names.join() : `col${index + 1}`;
    return newAttribute({ name, type, nullable: values.some((value) => value.nullable) });
  });

  const typed = rows.map((row) => row.map((value, index) => cast(value, output[index]?.type ?? value.type)));
  return relationOf({ kind: 'values', rows: typed, output });
}
