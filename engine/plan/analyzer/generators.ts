/** Functions that make several rows of one: in a select list, after LATERAL VIEW, and in FROM. */
import { errorTable, type Position, present } from '../../errors/error.ts';
import { checked } from '../../functions/definition.ts';
import { checkArity, findFunction, siteOf } from '../../functions/registry.ts';
import type { Expression, FunctionCall, LateralView } from '../../sql/syntax.ts';
import { assign, containsAggregate, type Expr, newId } from '../expressions.ts';
import { extend } from '../nodes.ts';
import { argumentsOf, originOf } from './arguments.ts';
import { checkClauses, lookUpFunction } from './calls.ts';
import type { Context } from './context.ts';
import { analysisError } from './errors.ts';
import { resolveExpression } from './expression.ts';
import { type ElementDefinition, lift } from './lift.ts';
import type { Environment, Relation } from './relation.ts';
import { Scope } from './scope.ts';

const generatorError = errorTable({
  UDTF_ALIAS_NUMBER_MISMATCH: (p: { names: number; columns: number }) =>
    `There are ${p.names} names for the ${p.columns} columns of a generator.`,
  'UNSUPPORTED_GENERATOR.NOT_GENERATOR': (p: { name: string }) => `The function ${p.name} is not a generator.`,
});

export interface Generated {
  readonly name: string;
  readonly expr: Expr;
}

export function isGeneratorCall(syntax: Expression): syntax is FunctionCall & { over: undefined } {
  return (
    syntax.kind === 'function' &&
    !syntax.over &&
    !syntax.user &&
    findFunction(syntax.name.toLowerCase())?.kind === 'generator'
  );
}

/** The generator's columns, as expressions over its element. */
export function resolveGenerator(call: FunctionCall, context: Context, keepsEmpty = false): Generated[] {
  const name = call.name.toLowerCase();
  const { position } = call;
  const definition = lookUpFunction(call);
  if (definition.kind !== 'generator')
    throw generatorError('UNSUPPORTED_GENERATOR.NOT_GENERATOR', { name }, { position });
  checkClauses(call, definition);

  const args = argumentsOf(call, definition, { ...context, selecting: true }, resolveExpression);
  checkArity(name, args.length, position);
  const site = siteOf(originOf(name, args, context.environment, position));
  const generation = definition.generate(checked(args.map(({ expr }) => expr)), site);

  const { array } = generation;
  const outer = keepsEmpty || generation.outer === true;
  const type = present(array.type.kind === 'array' ? array.type.element : undefined, 'array of a generator');
  const held: ElementDefinition = { outer };
  return [
    ...generation.columns({
      kind: 'element',
      id: String(newId()),
      args: [array],
      definition: held,
      type,
      nullable: true,
    }),
  ];
}

export function named(columns: readonly Generated[], names: readonly string[], position?: Position): Generated[] {
  if (names.length > 0 && names.length !== columns.length) {
    throw generatorError('UDTF_ALIAS_NUMBER_MISMATCH', { names: names.length, columns: columns.length }, { position });
  }
  return columns.map(({ name, expr }, index) => ({ name: names[index] ?? name, expr }));
}

export function lateralView(
  input: Relation,
  view: Omit<LateralView, 'kind' | 'input'>,
  environment: Environment,
): Relation {
  const { call, position } = view;
  const columns = named(
    resolveGenerator(call, { environment, scopes: [input.scope] }, view.outer),
    view.columns,
    position,
  );
  if (columns.some(({ expr }) => containsAggregate(expr))) {
    throw analysisError('UNSUPPORTED_EXPR_FOR_OPERATOR', { text: call.name, place: 'FROM' }, { position });
  }

  const { plan, exprs } = lift(
    input.plan,
    columns.map(({ expr }) => expr),
  );
  const added = columns.map(({ name, expr }, index) => assign(name, exprs[index] ?? expr));
  const scope = Scope.of(
    added.map(({ attribute }) => attribute),
    view.name ? [view.name] : [],
  );
  return {
    plan: extend(plan, added),
    scope: new Scope([...input.scope.bindings, ...scope.bindings], input.scope.sharedIds),
  };
}
