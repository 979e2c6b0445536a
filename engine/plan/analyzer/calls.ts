import { type Position, unsupported } from '../../errors/error.ts';
import { didYouMean } from '../../errors/suggest.ts';
import { checked } from '../../functions/definition.ts';
import { missingFunctions } from '../../functions/missing.ts';
import { bindCall, findFunction, functionNames } from '../../functions/registry.ts';
import { quotedType } from '../../functions/signatures.ts';
import type { Expression, FunctionCall } from '../../sql/syntax.ts';
import { cast, containsAggregate, type Expr, intLiteral } from '../expressions.ts';
import { BOOLEAN } from '../types.ts';
import type { Context, Labelled, Resolve } from './context.ts';
import { analysisError, quotedName } from './errors.ts';
import { expandStar } from './names.ts';

/** Analyses a call to a function of the table, by its name there. */
export function applyFunction(name: string, args: readonly Labelled[], position: Position | undefined): Labelled {
  const definition = findFunction(name);
  if (!definition) throw unsupported(`The operation ${name.replace(/^\$(unary)?/, '')}`, position);

  const labels = args.map(({ label }) => label);
  const plainLabel = () => `${name}(${labels.join(', ')})`;
  const infix = labels.length === 2 && !/^[$a-z]/.test(name);
  const text = () => (infix ? `(${labels.join(` ${name} `)})` : plainLabel().replace(/^\$/, ''));

  const given = args.map((arg) => arg.expr);
  const expr = bindCall(name, given, { text, position });
  return { expr, label: definition.label?.(checked(labels), name, checked(given)) ?? plainLabel() };
}

export function resolveArguments(args: readonly Expression[], context: Context, resolve: Resolve): Labelled[] {
  return args.flatMap((arg) =>
    arg.kind === 'star'
      ? expandStar(arg, context).map(({ expr, name }) => ({ expr, label: name }))
      : [resolve(arg, context)],
  );
}

export function expectBoolean({ expr, label }: Labelled, position: Position | undefined): Expr {
  if (expr.type.kind === 'boolean' || expr.type.kind === 'void') return cast(expr, BOOLEAN);
  throw analysisError(
    'DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN',
    { text: label, type: quotedType(expr.type) },
    { position },
  );
}

function refuseClauses(call: FunctionCall, clauses: Record<string, unknown>): void {
  const clause = Object.keys(clauses).find((words) => clauses[words]);
  if (clause === undefined) return;
  const details = { name: quotedName([call.name]), clause };
  throw analysisError('INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX', details, { position: call.position });
}

function resolveAggregate(name: string, call: FunctionCall, outer: Context, resolve: Resolve): Labelled {
  const { distinct = false, position } = call;
  const context = { ...outer, scopes: outer.aggregateScopes ?? outer.scopes };

  const [first] = call.args;
  const countsRows = name === 'count' && !distinct && call.args.length === 1 && first?.kind === 'star';
  const args = countsRows ? [{ expr: intLiteral(1), label: '1' }] : resolveArguments(call.args, context, resolve);
  const condition = call.filter && resolve(call.filter, context);
  const filter = condition && expectBoolean(condition, position);
  if ([...args, ...(condition ? [condition] : [])].some(({ expr }) => containsAggregate(expr))) {
    throw analysisError('NESTED_AGGREGATE_FUNCTION', {}, { position });
  }

  const { expr, label } = applyFunction(name, args, position);
  return {
    expr: expr.kind === 'aggregate' ? { ...expr, distinct, filter } : expr,
    label: `${distinct ? label.replace('(', '(DISTINCT ') : label}${condition ? ` FILTER (WHERE ${condition.label})` : ''}`,
  };
}

export function resolveFunction(call: FunctionCall, context: Context, resolve: Resolve): Labelled {
  const name = call.name.toLowerCase();
  const { position } = call;
  if (call.over) throw unsupported('A window function', position);

  const definition = name.startsWith('$') ? undefined : findFunction(name);
  if (missingFunctions.has(name)) throw unsupported(`The function ${name}`, position);
  if (!definition) {
    const details = { name: quotedName([call.name]), hint: didYouMean(name, functionNames) };
    throw analysisError('UNRESOLVED_ROUTINE', details, { position });
  }

  refuseClauses(call, { 'WITHIN GROUP': call.withinGroup, 'IGNORE NULLS': call.ignoreNulls });
  if (definition.kind === 'aggregate') return resolveAggregate(name, call, context, resolve);

  refuseClauses(call, { DISTINCT: call.distinct, FILTER: call.filter });
  return applyFunction(name, resolveArguments(call.args, context, resolve), position);
}
