/** Operations that can fail, and their twins that give NULL instead, of which the `try_` functions are made. */
import { type Expr, mapOperands } from '../../plan/expressions.ts';
import type { FunctionTable, Lowering, ScalarFunction } from '../definition.ts';
import { fieldSql, raise, type Sql, structSql } from '../sql-text.ts';

/** Makes an operation, or with `orNull` its twin. */
export type Fallible = (orNull: boolean) => ScalarFunction;

function twinName(name: string): string {
  return `$try${name}`;
}

export function withTwins(operations: Record<string, Fallible>): FunctionTable {
  return Object.fromEntries(
    Object.entries(operations).flatMap(([name, make]) => [
      [name, make(false)],
      [twinName(name), make(true)],
    ]),
  );
}

export function failure(orNull: boolean, condition: string, message: string): Sql {
  return orNull ? 'NULL' : raise(condition, message);
}

/** NULL where the kernel fails in `body`. Its TRY takes nothing that can call `error`, so the operands stay outside. */
export function attempted(operands: readonly [Sql, Sql], body: (a: Sql, b: Sql) => Sql, lowering: Lowering): Sql {
  const pair = lowering.variable();
  const result = `TRY(${body(fieldSql(pair, 0), fieldSql(pair, 1))})`;
  return `list_extract(list_transform([${structSql(operands)}], lambda ${pair}: ${result}), 1)`;
}

/** `expr` with NULL for each failure of what it does to `operands`. Their own failures remain. */
export function tolerant(expr: Expr, operands: readonly Expr[], table: FunctionTable): Expr {
  if (operands.includes(expr)) return expr;
  const inner = mapOperands(expr, (part) => tolerant(part, operands, table));
  if (inner.kind === 'cast') return { ...inner, mode: 'try', nullable: true };
  if (inner.kind !== 'call') return inner;
  return { ...inner, name: twinName(inner.name) in table ? twinName(inner.name) : inner.name, nullable: true };
}
