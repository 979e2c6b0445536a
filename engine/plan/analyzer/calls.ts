import { type Position, unsupported } from '../../errors/error.ts';
import { didYouMean } from '../../errors/suggest.ts';
import { isPositional } from '../../functions/context.ts';
import { checked, type Clauses, type Dialect, type FunctionDefinition } from '../../functions/definition.ts';
import { bindCall, definitionOf, findFunction, functionNames, siteOf } from '../../functions/registry.ts';
import { sparkFunctionNames } from '../../functions/spark-names.ts';
import type { FunctionCall } from '../../sql/syntax.ts';
import { withUnit } from '../../sql/time-units.ts';
import { substituter, usesAny } from '../decorrelation/correlation.ts';
import { cast, containsAggregate, type Expr, intLiteral, references, replace } from '../expressions.ts';
import { BOOLEAN } from '../types.ts';
import { type Argument, argumentsOf, originOf } from './arguments.ts';
import type { Context, Labelled, Resolve } from './context.ts';
import { analysisError, quotedName } from './errors.ts';
import { containsWindow } from './placement.ts';
import { subqueryError } from './subquery.ts';
import { resolveUserCall } from './user-calls.ts';
import { resolveOrder, resolveOver, windowError } from './window.ts';

/** Analyses a call to a function of the table, by its name there. */
export function applyFunction(
  name: string,
  args: readonly Argument[],
  dialect: Dialect,
  position?: Position,
  clauses?: Clauses,
): Labelled {
  const definition = findFunction(name);
  if (!definition) throw unsupported(`The operation ${name.replace(/^\$(unary)?/, '')}`, position);

  const plain = originOf(name, args, dialect, position);
  const origin = { ...plain, clauses: { ...plain.clauses, ...clauses } };
  const [labels, given] = [args.map(({ label }) => label), args.map(({ expr }) => expr)];
  const expr = bindCall(name, given, origin);
  const label = definition.label?.(checked(labels), name, checked(given), siteOf(origin));
  return { expr, label: label ?? `${name}(${labels.join(', ')})` };
}

function isAggregate(definition: FunctionDefinition): boolean {
  return definition.kind === 'aggregate' || (definition.kind === 'macro' && definition.aggregates === true);
}

export function checkClauses(call: FunctionCall, definition: FunctionDefinition): void {
  const accepted: string[] = [
    ...(definition.accepts ?? []),
    ...(isAggregate(definition) ? ['DISTINCT', 'FILTER'] : []),
  ];
  const written = {
    'WITHIN GROUP': call.withinGroup,
    'IGNORE NULLS': call.ignoreNulls,
    DISTINCT: call.distinct,
    FILTER: call.filter,
  };
  const [clause] = Object.entries(written).find(([words, given]) => given && !accepted.includes(words)) ?? [];
  if (clause === undefined) return;
  const details = { name: quotedName([call.name]), clause };
  throw analysisError('INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX', details, { position: call.position });
}

export function lookUpFunction({ name: written, position }: FunctionCall): FunctionDefinition {
  const name = written.toLowerCase();
  const definition = name.startsWith('$') ? undefined : findFunction(name);
  if (definition) return definition;

  if (sparkFunctionNames.has(name)) throw unsupported(`The function ${name}`, position);
  const details = { name: quotedName([written]), hint: didYouMean(name, functionNames) };
  throw analysisError('UNRESOLVED_ROUTINE', details, { position });
}

/** An aggregate that uses only columns of the outer query belongs to that query, and is a parameter of this one. */
function ofOuterQuery(
  resolved: Labelled,
  { environment: { outer }, selecting }: Context,
  position: Position | undefined,
) {
  const { expr, label } = resolved;
  if (!outer || !usesAny(expr, outer.parameters)) return resolved;
  if (references(expr).length > 0) {
    const condition = 'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.AGGREGATE_FUNCTION_MIXED_OUTER_LOCAL_REFERENCES';
    throw analysisError(condition, { text: label }, { position });
  }
  if (selecting)
    throw subqueryError(
      'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE',
      { place: 'an aggregate of its select list' },
      { position },
    );
  return { expr: outer.capture(substituter(outer.parameters)(expr), label), label };
}

function aggregateFilter(test: Expr, position: Position | undefined): Expr {
  const faults = {
    NON_DETERMINISTIC: isPositional(test),
    NOT_BOOLEAN: test.type.kind !== 'boolean' && test.type.kind !== 'void',
    CONTAINS_AGGREGATE: containsAggregate(test),
    CONTAINS_WINDOW_FUNCTION: containsWindow(test),
  };
  const fault = (Object.keys(faults) as (keyof typeof faults)[]).find((name) => faults[name]);
  if (fault) throw analysisError(`INVALID_AGGREGATE_FILTER.${fault}`, {}, { position });
  return cast(test, BOOLEAN);
}

function resolveAggregate(call: FunctionCall, definition: FunctionDefinition, around: Context, resolve: Resolve) {
  const { distinct = false, ignoreNulls, position } = call;
  const name = call.name.toLowerCase();
  const context = call.over ? around : { ...around, scopes: around.aggregateScopes ?? around.scopes };

  const [first] = call.args;
  const countsRows = name === 'count' && !distinct && call.args.length === 1 && first?.kind === 'star';
  if (countsRows && first.qualifier.length === 1)
    throw analysisError('INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT', {}, { position });
  const args = countsRows ? [{ expr: intLiteral(1), label: '1' }] : argumentsOf(call, definition, context, resolve);
  const withinGroup = call.withinGroup?.map((item) => resolveOrder(item, context, resolve));
  const condition = call.filter && resolve(call.filter, context);
  const filter = condition && aggregateFilter(condition.expr, position);

  const inputs = [...args, ...(withinGroup ?? []), ...(condition ? [condition] : [])].map(({ expr }) => expr);
  if (!call.over && inputs.some(containsAggregate)) throw analysisError('NESTED_AGGREGATE_FUNCTION', {}, { position });
  if (!call.over && inputs.some(containsWindow)) throw windowError('_LEGACY_ERROR_TEMP_1031', {}, { position });

  if (!call.over && inputs.some(isPositional)) {
    throw analysisError('AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION', {}, { position });
  }

  const bound = applyFunction(name, args, context.environment, position, { distinct, ignoreNulls, withinGroup });
  const over = call.over && resolveOver({ ...call, over: call.over }, definition, context, resolve);
  const expr = replace(bound.expr, (part) => {
    if (inputs.includes(part)) return part;
    if (part.kind !== 'aggregate') return undefined;
    return over ? over.apply({ ...part, filter }) : { ...part, distinct: distinct || part.distinct, filter };
  });

  const clauses = [
    distinct && !bound.label.includes('(DISTINCT ') ? bound.label.replace('(', '(DISTINCT ') : bound.label,
    ...(condition ? [`FILTER (WHERE ${condition.label})`] : []),
    ...(over ? [over.label(bound.expr)] : []),
  ];
  const resolved = { expr, label: clauses.join(' ') };
  return over ? resolved : ofOuterQuery(resolved, context, position);
}

export function resolveFunction(written: FunctionCall, context: Context, resolve: Resolve): Labelled {
  const user = written.user ?? context.environment.userFunction?.(written.name);
  if (user) return resolveUserCall(written, user, context, resolve);

  const call = withUnit(written);
  const name = call.name.toLowerCase();
  const at = { position: call.position };
  const definition = call === written ? lookUpFunction(call) : definitionOf(name);
  checkClauses(call, definition);

  if (definition.kind === 'aggregate' && definition.window && !call.over) {
    throw windowError('WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE', { name }, at);
  }
  if (isAggregate(definition)) return resolveAggregate(call, definition, context, resolve);
  if (call.over) throw windowError('UNSUPPORTED_EXPR_FOR_WINDOW', { name }, at);
  if (definition.kind === 'generator') {
    throw analysisError(
      `UNSUPPORTED_GENERATOR.${context.selecting ? 'NESTED_IN_EXPRESSIONS' : 'OUTSIDE_SELECT'}`,
      { name },
      at,
    );
  }
  return applyFunction(name, argumentsOf(call, definition, context, resolve), context.environment, call.position);
}
