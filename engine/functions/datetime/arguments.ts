/** How the datetime functions take their arguments. */
import { RingsideError } from '../../errors/error.ts';
import { cast, type Expr, literal } from '../../plan/expressions.ts';
import { BIGINT, type DataType, isFloating, isIntegral, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../plan/types.ts';
import type { Value } from '../../values/value.ts';
import type { CallSite, ScalarFunction } from '../definition.ts';
import { expectType, quotedType, wrongType } from '../signatures.ts';
import { quote, type Sql } from '../sql-text.ts';

export const ANY_TIMESTAMP = [TIMESTAMP, TIMESTAMP_NTZ];

/** A pattern, a unit or a zone: a literal if it is constant, so that lowering can see it. */
export function expectText(arg: Expr, site: CallSite): Expr {
  const text = expectType(arg, STRING, site);
  const value = site.constant(text);
  return value === undefined ? text : literal(value, STRING);
}

/** What `expectText` found: nothing if the text depends on the row, or is NULL. */
export function constantText(arg: Expr | undefined): string | undefined {
  return arg?.kind === 'literal' && typeof arg.value === 'string' ? arg.value : undefined;
}

/** For the functions that convert nothing but NULL. */
export function expectExactly(arg: Expr, type: DataType, site: CallSite): Expr {
  if (arg.type.kind === 'void') return cast(arg, type);
  if (arg.type.kind !== type.kind) throw wrongType(arg, quotedType(type), site);
  return arg;
}

export function expectWhole(arg: Expr, site: CallSite): Expr {
  if (!isIntegral(arg.type) && arg.type.kind !== 'void') throw wrongType(arg, '"INTEGRAL"', site);
  return cast(arg, BIGINT);
}

export function expectConstant(arg: Expr, what: string, site: CallSite): Value {
  const value = site.constant(arg);
  if (value === undefined) throw site.mismatch('NON_FOLDABLE_INPUT', `${what} must be a constant`);
  return value;
}

/** A function of one argument, which `sql` may use many times. */
export function unary(
  expect: (arg: Expr, site: CallSite) => Expr,
  type: DataType,
  sql: (value: Sql, from: DataType) => Sql,
): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 1],
    bind: ([arg], site) => ({ args: [expect(arg, site)], type, nullable: arg.nullable || isFloating(arg.type) }),
    lower: ([operand], { args: [arg] }, lowering) =>
      lowering.share([operand], (value) => sql(value, arg?.type ?? type)),
  };
}

export function wrongCount(name: string, counts: readonly number[], given: number): RingsideError {
  const message = `\`${name}\` takes ${counts.slice(0, -1).join(', ')} or ${counts.at(-1)} arguments, but it was given ${given}.`;
  return new RingsideError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', message);
}

/** Rows whose keys list the words for one choice, in capitals, with spaces between them. */
export type Choices<Choice> = Readonly<Record<string, Choice>>;

export function choiceFor<Choice>(word: string, choices: Choices<Choice>): Choice | undefined {
  return Object.entries(choices).find(([words]) => words.split(' ').includes(word.toUpperCase()))?.[1];
}

/** The choice that an argument from `expectText` names, made now if it can be. NULL chooses NULL. */
export function chooseSql(arg: Expr | undefined, word: Sql, choices: Choices<Sql>, otherwise: Sql): Sql {
  const constant = constantText(arg);
  if (constant !== undefined) return choiceFor(constant, choices) ?? otherwise;

  const branches = Object.entries(choices).map(
    ([words, sql]) => `WHEN upper(${word}) IN (${words.split(' ').map(quote).join(', ')}) THEN ${sql}`,
  );
  return `CASE ${branches.join(' ')} WHEN ${word} IS NOT NULL THEN ${otherwise} END`;
}

/** An operand that is NULL makes the result NULL, however bad the others are. */
export function unlessNull(operands: readonly Sql[], sql: Sql): Sql {
  return `CASE WHEN ${operands.map((operand) => `${operand} IS NOT NULL`).join(' AND ')} THEN ${sql} END`;
}
