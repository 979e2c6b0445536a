/** How the datetime functions take their arguments. */
import { RingsideError } from '../../errors/error.ts';
import { cast, type Expr, literal } from '../../plan/expressions.ts';
import { BIGINT, type DataType, isFloating, isIntegral, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../plan/types.ts';
import type { CallSite, ScalarFunction } from '../definition.ts';
import { expectType, literalText, wrongType } from '../signatures.ts';
import { quote, type Sql } from '../sql-text.ts';

export const ANY_TIMESTAMP = [TIMESTAMP, TIMESTAMP_NTZ];

/** A pattern, a unit or a zone: a literal if it is constant, so that lowering can see it. */
export function expectText(arg: Expr, site: CallSite): Expr {
  const text = expectType(arg, STRING, site);
  const value = site.constant(text);
  return value === undefined ? text : literal(value, STRING);
}

export function expectWhole(arg: Expr, site: CallSite): Expr {
  if (!isIntegral(arg.type) && arg.type.kind !== 'void') throw wrongType(arg, '"INTEGRAL"', site);
  return cast(arg, BIGINT);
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
  const constant = literalText(arg);
  if (constant !== undefined) return choiceFor(constant, choices) ?? otherwise;

  const branches = Object.entries(choices).map(
    ([words, sql]) => `WHEN upper(${word}) IN (${words.split(' ').map(quote).join(', ')}) THEN ${sql}`,
  );
  return `CASE ${branches.join(' ')} WHEN ${word} IS NOT NULL THEN ${otherwise} END`;
}
