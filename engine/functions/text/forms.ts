/** Short forms for the rows of the text functions. */
import { type Expr, type Literal, literal } from '../../plan/expressions.ts';
import { BINARY, type DataType, STRING } from '../../plan/types.ts';
import type { HostFunction, Lowering, ScalarFunction } from '../definition.ts';
import { simple } from '../signatures.ts';
import { raise, type Sql } from '../sql-text.ts';

/** The most that a function makes of a count, so that a wrong count fails at once instead of filling the memory. */
export const LONGEST_RESULT = 100_000_000;

export const STRINGS: DataType = { kind: 'array', element: STRING };

export function stringLiteral(text: string | null): Literal {
  return literal(text, STRING);
}

export function isBinary(arg: Expr | undefined): boolean {
  return arg?.type.kind === 'binary';
}

/** Functions of several values work on bytes only if all of them are binary. */
export function sharedType(args: readonly Expr[]): DataType {
  return args.length > 0 && args.every(isBinary) ? BINARY : STRING;
}

/** In characters, or for a binary value in bytes. */
export function lengthSql(value: Sql, type: DataType): Sql {
  return `${type.kind === 'binary' ? 'octet_length' : 'length'}(${value})`;
}

export function isAsciiSql(text: Sql): Sql {
  return `strlen(${text}) = length(${text})`;
}

/** The count, unless the result that it asks for would be `size` long and that is too much. */
export function boundedSql(count: Sql, size: Sql): Sql {
  const refusal = raise('RESULT_TOO_LONG', `A value of length {} is over the limit of ${LONGEST_RESULT}.`, size);
  return `CASE WHEN ${size} > ${LONGEST_RESULT} THEN ${refusal} ELSE ${count} END`;
}

/** A function that runs in JavaScript. It is `nullable` if `run` can give nothing. */
export function hosted(implementation: HostFunction, nullable?: true): ScalarFunction {
  const { parameters: takes, returns } = implementation;
  return simple({ takes, returns, nullable, sql: (args, lowering) => lowering.host(implementation, ...args) });
}

/** Uses the kernel's own functions where all of the operands are ASCII, for which alone they are right. */
export function asciiOrHost(
  operands: readonly Sql[],
  ascii: (...operands: Sql[]) => Sql,
  general: HostFunction,
  lowering: Lowering,
): Sql {
  return lowering.share(operands, (...shared) => {
    const test = shared.map(isAsciiSql).join(' AND ');
    return `CASE WHEN ${test} THEN ${ascii(...shared)} ELSE ${lowering.host(general, ...shared)} END`;
  });
}
