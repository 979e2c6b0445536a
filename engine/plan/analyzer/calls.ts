import { type Position, unsupported } from '../../errors/error.ts';
import { didYouMean } from '../../errors/suggest.ts';
import { checked, type Clauses, type Dialect, type FunctionDefinition } from '../../functions/definition.ts';
import { bindCall, checkArity, findFunction, functionNames, type Origin, siteOf } from '../../functions/registry.ts';
import { quotedType } from '../../functions/signatures.ts';
import { sparkFunctionNames } from '../../functions/spark-names.ts';
import type { Expression, FunctionCall, Lambda } from '../../sql/syntax.ts';
import { cast, containsAggregate, type Expr, intLiteral, lambdaOf, newVariable, replace } from '../expressions.ts';
import { BOOLEAN, type DataType } from '../types.ts';
import type { Context, Labelled, Resolve } from './context.ts';
import { analysisError, quotedName } from './errors.ts';
import { expandStar, ownName } from './names.ts';
import { Scope } from './scope.ts';

export interface Argument extends Labelled {
  readonly name?: string | undefined;
}

export function originOf(name: string, args: readonly Argument[], dialect: Dialect, position?: Position): Origin {
  const labels = args.map(({ label }) => label);
  const infix = labels.length === 2 && !/^[$a-z]/.test(name);
  const text = () => (infix ? `(${labels.join(` ${name} `)})` : `${name.replace(/^\$/, '')}(${labels.join(', ')})`);
  return { dialect, text, position, clauses: { argumentNames: args.map((arg) => arg.name) } };
}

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

function resolveArgument(arg: Expression, context: Context, resolve: Resolve): Argument[] {
  if (arg.kind !== 'star') return [{ ...resolve(arg, context), name: ownName(arg) }];
  return expandStar(arg, context).map(({ expr, name }) => ({ expr, label: name, name }));
}

export function resolveArguments(args: readonly Expression[], context: Context, resolve: Resolve): Argument[] {
  return args.flatMap((arg) => resolveArgument(arg, context, resolve));
}

function resolveLambda(syntax: Lambda, types: readonly DataType[], context: Context, resolve: Resolve): Labelled {
  const { parameters: names, position } = syntax;
  if (new Set(names.map((name) => name.toLowerCase())).size < names.length) {
    throw analysisError('INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES', {}, { position });
  }
  if (types.length !== names.length) {
    const counts = { expected: types.length, given: names.length };
    throw analysisError('INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH', counts, { position });
  }

  const variables = types.map(newVariable);
  const scope = new Scope(
    variables.map((expr, at) => ({ name: names[at] ?? '', expr, qualifier: [], variable: true })),
  );
  const body = resolve(syntax.body, { ...context, scopes: [scope, ...context.scopes] });
  return {
    expr: lambdaOf(variables, body.expr),
    label: `lambdafunction(${[body.label, ...names.map(() => 'namedlambdavariable()')].join(', ')})`,
  };
}

/** The types of a lambda's parameters follow from the arguments before it. */
function argumentsOf(call: FunctionCall, definition: FunctionDefinition, context: Context, resolve: Resolve) {
  const name = call.name.toLowerCase();
  const args: Argument[] = [];
  for (const arg of call.args) {
    if (arg.kind !== 'lambda' || !definition.lambdaTypes) {
      args.push(...resolveArgument(arg, context, resolve));
      continue;
    }
    checkArity(name, call.args.length, call.position);
    const site = siteOf(originOf(name, args, context.environment, call.position));
    const types = definition.lambdaTypes(
      args.length,
      arg.parameters.length,
      checked(args.map(({ expr }) => expr)),
      site,
    );
    args.push(types ? resolveLambda(arg, types, context, resolve) : resolve(arg, context));
  }
  return args;
}

export function expectBoolean({ expr, label }: Labelled, position: Position | undefined): Expr {
  if (expr.type.kind === 'boolean' || expr.type.kind === 'void') return cast(expr, BOOLEAN);
  throw analysisError(
    'DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN',
    { text: label, type: quotedType(expr.type) },
    { position },
  );
}

function isAggregate(definition: FunctionDefinition): boolean {
  return definition.kind === 'aggregate' || (definition.kind === 'macro' && definition.aggregates === true);
}

function checkClauses(call: FunctionCall, definition: FunctionDefinition): void {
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

function resolveAggregate(call: FunctionCall, definition: FunctionDefinition, outer: Context, resolve: Resolve) {
  const { distinct = false, ignoreNulls, position } = call;
  const name = call.name.toLowerCase();
  const context = { ...outer, scopes: outer.aggregateScopes ?? outer.scopes };

  const [first] = call.args;
  const countsRows = name === 'count' && !distinct && call.args.length === 1 && first?.kind === 'star';
  const args = countsRows ? [{ expr: intLiteral(1), label: '1' }] : argumentsOf(call, definition, context, resolve);
  const withinGroup = call.withinGroup?.map(({ expression, descending, nullsFirst = !descending }) => ({
    ...resolve(expression, context),
    descending,
    nullsFirst,
  }));
  const condition = call.filter && resolve(call.filter, context);
  const filter = condition && expectBoolean(condition, position);
  if (
    [...args, ...(withinGroup ?? []), ...(condition ? [condition] : [])].some(({ expr }) => containsAggregate(expr))
  ) {
    throw analysisError('NESTED_AGGREGATE_FUNCTION', {}, { position });
  }

  const clauses = { distinct, ignoreNulls, withinGroup };
  const { expr, label } = applyFunction(name, args, context.environment, position, clauses);
  const marked = distinct && !label.includes('(DISTINCT ') ? label.replace('(', '(DISTINCT ') : label;
  return {
    expr: replace(expr, (part) => (part.kind === 'aggregate' ? { ...part, distinct, filter } : undefined)),
    label: condition ? `${marked} FILTER (WHERE ${condition.label})` : marked,
  };
}

export function lookUpFunction({ name: written, position }: FunctionCall): FunctionDefinition {
  const name = written.toLowerCase();
  const definition = name.startsWith('$') ? undefined : findFunction(name);
  if (definition) return definition;

  if (sparkFunctionNames.has(name)) throw unsupported(`The function ${name}`, position);
  const details = { name: quotedName([written]), hint: didYouMean(name, functionNames) };
  throw analysisError('UNRESOLVED_ROUTINE', details, { position });
}

export function resolveFunction(call: FunctionCall, context: Context, resolve: Resolve): Labelled {
  if (call.over) throw unsupported('A window function', call.position);

  const definition = lookUpFunction(call);
  checkClauses(call, definition);
  if (isAggregate(definition)) return resolveAggregate(call, definition, context, resolve);

  const args = argumentsOf(call, definition, context, resolve);
  return applyFunction(call.name.toLowerCase(), args, context.environment, call.position);
}
