/** Arguments that are functions. In their place Spark also takes a plain expression, as a lambda that ignores its parameters. */
import { present } from '../../errors/error.ts';
import { type Call, cast, type Expr, lambdaOf } from '../../plan/expressions.ts';
import { BOOLEAN, type DataType } from '../../plan/types.ts';
import type { CallSite, Lowering } from '../definition.ts';
import { quotedType, wrongType } from '../signatures.ts';
import type { Sql } from '../sql-text.ts';

export const VARIABLE_LABEL = 'namedlambdavariable()';

export function lambdaLabel(body: string, parameters: number): string {
  return `lambdafunction(${body}${`, ${VARIABLE_LABEL}`.repeat(parameters)})`;
}

/** The arguments as a column's name lists them. `parameters` has a count for each, which is 0 if it is no function. */
export function lambdaLabels(labels: readonly string[], given: readonly Expr[], parameters: readonly number[]): string {
  const spelled = labels.map((label, index) => {
    const count = parameters[index] ?? 0;
    return count === 0 || given[index]?.kind === 'lambda' ? label : lambdaLabel(label, count);
  });
  return spelled.join(', ');
}

/** The function that is argument `index` of a call. */
export function applied(index: number, args: readonly Sql[], call: Call, lowering: Lowering) {
  const given = call.args[index];
  return (...values: Sql[]): Sql =>
    given?.kind === 'lambda' ? lowering.apply(given, ...values) : present(args[index], 'function');
}

/** The function with its result cast. */
export function returning(given: Expr, type: DataType): Expr {
  return given.kind === 'lambda' ? lambdaOf(given.parameters, cast(given.body, type)) : cast(given, type);
}

export function expectPredicate(given: Expr, site: CallSite): Expr {
  if (given.type.kind === 'boolean' || given.type.kind === 'void') return returning(given, BOOLEAN);
  throw wrongType(given, `a function that gives ${quotedType(BOOLEAN)}`, site);
}
