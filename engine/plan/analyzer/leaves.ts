/** Relations that read no other: VALUES, `range` and tables. */
import { RingsideError, unsupported } from '../../errors/error.ts';
import { findFunction } from '../../functions/registry.ts';
import { sparkFunctionNames } from '../../functions/spark-names.ts';
import { rangeTable } from '../../sources/range.ts';
import type { Table } from '../../sources/source.ts';
import type { InlineTable, TableFunction } from '../../sql/syntax.ts';
import { commonType } from '../coercion.ts';
import { isConstant } from '../constant.ts';
import { cast, type Expr, newAttribute } from '../expressions.ts';
import { oneRow, type Scan } from '../nodes.ts';
import { isIntegral } from '../types.ts';
import { analysisError, quotedName } from './errors.ts';
import { resolveExpression } from './expression.ts';
import { isGeneratorCall, lateralView } from './generators.ts';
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

export function tableFunction({ call, position }: TableFunction, environment: Environment): Relation {
  const name = call.name.toLowerCase();
  if (isGeneratorCall(call))
    return lateralView(relationOf(oneRow), { call, outer: false, name: '', columns: [], position }, environment);
  if (sparkFunctionNames.has(name) && !findFunction(name) && name !== 'range')
    throw unsupported(`The table function ${name}`, position);
  if (name !== 'range') {
    throw analysisError('UNRESOLVABLE_TABLE_VALUED_FUNCTION', { name: quotedName([call.name]) }, { position });
  }

  const args = call.args.map((arg) => resolveExpression(arg, { environment, scopes: [] }).expr);
  const values = args.map((arg) => (isIntegral(arg.type) ? environment.constant(arg) : null));
  if (values.length < 1 || values.length > 4 || values.includes(null)) {
    const usage = 'range takes whole numbers: (end), or (start, end) with an optional step and number of partitions.';
    throw new RingsideError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', usage, { position });
  }
  return relationOf(scanOf('range', rangeTable(values.map((value) => BigInt(value as number | bigint)))));
}
