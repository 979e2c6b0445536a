/** The arguments of a call: by position or by name, with `*` and lambdas among them. */
import { errorTable, type Position } from '../../errors/error.ts';
import { checked, type Dialect, type FunctionDefinition } from '../../functions/definition.ts';
import { checkArity, type Origin, siteOf } from '../../functions/registry.ts';
import type { Expression, FunctionCall, Lambda } from '../../sql/syntax.ts';
import { contains, lambdaOf, newVariable, partsOf } from '../expressions.ts';
import type { DataType } from '../types.ts';
import type { Context, Labelled, Resolve } from './context.ts';
import { analysisError } from './errors.ts';
import { expandStar, ownName } from './names.ts';
import { sameName, Scope } from './scope.ts';

interface Named {
  name: string;
  parameter: string;
}

const givenTwice = (p: Named) => `The call to ${p.name} gives ${p.parameter} twice.`;

const argumentError = errorTable({
  NAMED_PARAMETERS_NOT_SUPPORTED: (p: Named) => `The function ${p.name} takes its arguments only by position.`,
  UNEXPECTED_POSITIONAL_ARGUMENT: (p: Named) => `In the call to ${p.name}, arguments with names must come last.`,
  UNRECOGNIZED_PARAMETER_NAME: (p: Named) => `The function ${p.name} has no parameter ${p.parameter}.`,
  REQUIRED_PARAMETER_NOT_FOUND: (p: Named) => `The call to ${p.name} must give ${p.parameter}.`,
  'DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.BOTH_POSITIONAL_AND_NAMED': givenTwice,
  'DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.DOUBLE_NAMED_ARGUMENT_REFERENCE': givenTwice,
});

export interface Argument extends Labelled {
  readonly name?: string | undefined;
}

export function originOf(name: string, args: readonly Argument[], dialect: Dialect, position?: Position): Origin {
  const labels = args.map(({ label }) => label);
  const infix = labels.length === 2 && !/^[$a-z]/.test(name);
  const text = () => (infix ? `(${labels.join(` ${name} `)})` : `${name.replace(/^\$/, '')}(${labels.join(', ')})`);
  return { dialect, text, position, clauses: { argumentNames: args.map((arg) => arg.name) } };
}

function resolveArgument(arg: Expression, context: Context, resolve: Resolve): Argument[] {
  if (arg.kind === 'alias') {
    const { expr, label } = resolve(arg.operand, context);
    return [{ expr, label: `${label} AS ${arg.names.join()}`, name: ownName(arg) }];
  }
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
  const overMany = [...partsOf(body.expr, 'aggregate'), ...partsOf(body.expr, 'window')];
  if (overMany.some((call) => contains(call, (part) => variables.some((variable) => variable === part)))) {
    throw analysisError('UNSUPPORTED_FEATURE.LAMBDA_FUNCTION_WITH_AGGREGATE', {}, { position });
  }
  return {
    expr: lambdaOf(variables, body.expr),
    label: `lambdafunction(${[body.label, ...names.map(() => 'namedlambdavariable()')].join(', ')})`,
  };
}

/** The arguments by position. One that is left out before a later one gets its default. */
function inOrder({ name, args, argumentNames: given = [], position }: FunctionCall, definition: FunctionDefinition) {
  const first = given.findIndex((parameter) => parameter !== undefined);
  if (first < 0) return args;

  const { parameterNames, defaults, arity } = definition;
  const fail = (condition: Parameters<typeof argumentError>[0], parameter = '') =>
    argumentError(condition, { name, parameter }, { position });
  if (!parameterNames) throw fail('NAMED_PARAMETERS_NOT_SUPPORTED');

  const placed: (Expression | undefined)[] = args.slice(0, first);
  for (const [index, arg] of [...args.entries()].slice(first)) {
    const parameter = given[index];
    if (parameter === undefined) throw fail('UNEXPECTED_POSITIONAL_ARGUMENT');
    const place = parameterNames.findIndex((known) => sameName(known, parameter));
    if (place < 0) throw fail('UNRECOGNIZED_PARAMETER_NAME', parameter);
    if (place < first) throw fail('DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.BOTH_POSITIONAL_AND_NAMED', parameter);
    if (placed[place]) throw fail('DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.DOUBLE_NAMED_ARGUMENT_REFERENCE', parameter);
    placed[place] = arg;
  }

  return parameterNames.slice(0, Math.max(placed.length, arity[0])).map((parameter, place): Expression => {
    const [arg, expr] = [placed[place], defaults?.[parameter]];
    if (arg) return arg;
    if (expr) return { kind: 'resolved', expr };
    throw fail('REQUIRED_PARAMETER_NOT_FOUND', parameter);
  });
}

/** The types of a lambda's parameters follow from the arguments before it. */
export function argumentsOf(call: FunctionCall, definition: FunctionDefinition, context: Context, resolve: Resolve) {
  const name = call.name.toLowerCase();
  const args: Argument[] = [];
  for (const arg of inOrder(call, definition)) {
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
    if (!types) {
      throw analysisError(
        'INVALID_LAMBDA_FUNCTION_CALL.PARAMETER_DOES_NOT_ACCEPT_LAMBDA_FUNCTION',
        {},
        { position: arg.position },
      );
    }
    args.push(resolveLambda(arg, types, context, resolve));
  }
  return args;
}
