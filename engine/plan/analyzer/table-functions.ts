/** Functions in FROM. */
import { errorTable, unsupported } from '../../errors/error.ts';
import { findFunction } from '../../functions/registry.ts';
import { quotedType } from '../../functions/signatures.ts';
import { sparkFunctionNames } from '../../functions/spark-names.ts';
import { rangeTable } from '../../sources/range.ts';
import type { FunctionCall, TableFunction } from '../../sql/syntax.ts';
import { canCastImplicitly } from '../coercion.ts';
import { cast } from '../expressions.ts';
import { oneRow } from '../nodes.ts';
import { BIGINT } from '../types.ts';
import { quotedName } from './errors.ts';
import { resolveExpression } from './expression.ts';
import { isGeneratorCall, lateralView } from './generators.ts';
import { scanOf } from './leaves.ts';
import { type Environment, type Relation, relationOf } from './relation.ts';

export const tableFunctionError = errorTable({
  UNRESOLVABLE_TABLE_VALUED_FUNCTION: (p: { name: string }) => `There is no table function ${p.name}.`,
  'WRONG_NUM_ARGS.WITHOUT_SUGGESTION': () =>
    'range takes (end), or (start, end) with an optional step and number of partitions.',
  UNEXPECTED_INPUT_TYPE: (p: { given: string }) => `range takes whole numbers, not ${p.given}.`,
  NON_FOLDABLE_ARGUMENT: (p: { text: string }) => `range takes constants, which "${p.text}" is not.`,
  NUM_TABLE_VALUE_ALIASES_MISMATCH: (p: { names: number; columns: number }) =>
    `There are ${p.names} names for the ${p.columns} columns of a table function.`,
});

function range({ args, position }: FunctionCall, environment: Environment): Relation {
  const at = { position };
  if (args.length < 1 || args.length > 4) throw tableFunctionError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', {}, at);

  const values = args.map((arg) => {
    const { expr, label: text } = resolveExpression(arg, { environment, scopes: [] });
    if (!canCastImplicitly(expr.type, BIGINT)) {
      throw tableFunctionError('UNEXPECTED_INPUT_TYPE', { given: quotedType(expr.type) }, at);
    }
    const value = environment.constant(cast(expr, BIGINT));
    if (value === undefined) throw tableFunctionError('NON_FOLDABLE_ARGUMENT', { text }, at);
    if (value === null) throw tableFunctionError('UNEXPECTED_INPUT_TYPE', { given: 'NULL' }, at);
    return value as bigint;
  });
  return relationOf(scanOf('range', rangeTable(values)));
}

export function tableFunction({ call, position }: TableFunction, environment: Environment): Relation {
  const name = call.name.toLowerCase();
  if (name === 'range') return range(call, environment);
  if (isGeneratorCall(call)) {
    return lateralView(relationOf(oneRow), { call, outer: false, name: '', columns: [], position }, environment);
  }
  if (sparkFunctionNames.has(name) && !findFunction(name)) throw unsupported(`The table function ${name}`, position);
  throw tableFunctionError('UNRESOLVABLE_TABLE_VALUED_FUNCTION', { name: quotedName([call.name]) }, { position });
}
