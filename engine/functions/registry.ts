import { Settings } from '../config/settings.ts';
import { type Position, present, RingsideError } from '../errors/error.ts';
import type { Expr } from '../plan/expressions.ts';
import { aggregateFamilies } from './aggregates/index.ts';
import { cassandra } from './cassandra.ts';
import { catalog } from './catalog.ts';
import { collectionFamilies } from './collections/index.ts';
import { context } from './context.ts';
import { datetimeFamilies } from './datetime/index.ts';
import { type CallSite, checked, type Clauses, type Dialect, type FunctionDefinition } from './definition.ts';
import type { FunctionTable } from './definition.ts';
import { documentFamilies } from './documents/index.ts';
import { numberFamilies } from './numbers/index.ts';
import { operatorFamilies } from './operators/index.ts';
import { planning } from './planning.ts';
import { textFamilies } from './text/index.ts';
import { windows } from './windows.ts';

export const functionFamilies: Record<string, FunctionTable> = {
  ...operatorFamilies,
  ...numberFamilies,
  ...textFamilies,
  ...datetimeFamilies,
  ...collectionFamilies,
  ...documentFamilies,
  ...aggregateFamilies,
  windows,
  cassandra,
  catalog,
  context,
  planning,
};

const definitions = new Map(Object.values(functionFamilies).flatMap((family) => Object.entries(family)));

/** The functions that SQL can call by name. */
export const functionNames = [...definitions.keys()].filter((name) => /^[a-z]/.test(name));

export function findFunction(name: string): FunctionDefinition | undefined {
  return definitions.get(name);
}

export function definitionOf(name: string): FunctionDefinition {
  return present(definitions.get(name), `function ${name}`);
}

/** Where and how a call was written. */
export interface Origin {
  readonly dialect: Dialect;
  readonly text: () => string;
  readonly position?: Position | undefined;
  readonly clauses?: Clauses | undefined;
}

/** For the calls that the planner makes, whose arguments already have the right types. */
export function plannerOrigin(name: string, ansi = true): Origin {
  const constant = (expr: Expr) => (expr.kind === 'literal' ? expr.value : undefined);
  return { dialect: { settings: Settings.defaults, ansi, timeZone: 'UTC', constant }, text: () => name };
}

export function siteOf(origin: Origin): CallSite {
  const { dialect, position } = origin;
  const error = (condition: string, problem: string) =>
    new RingsideError(condition, `Cannot resolve "${origin.text()}": ${problem}.`, { position });
  return {
    ...origin.clauses,
    settings: dialect.settings,
    ansi: dialect.ansi,
    timeZone: dialect.timeZone,
    constant: (expr) => dialect.constant(expr),
    call: (name, ...args) => bindCall(name, args, { ...origin, clauses: undefined }),
    withAnsi: (ansi) => siteOf({ ...origin, dialect: { ...dialect, ansi } }),
    mismatch: (subclass, problem) => error(`DATATYPE_MISMATCH.${subclass}`, problem),
    error,
  };
}

export function checkArity(name: string, count: number, position: Position | undefined): void {
  const [fewest, most] = definitionOf(name).arity;
  if (count >= fewest && count <= most) return;

  const expected = fewest === most ? fewest : most === Infinity ? `at least ${fewest}` : `${fewest} to ${most}`;
  throw new RingsideError(
    'WRONG_NUM_ARGS.WITHOUT_SUGGESTION',
    `\`${name}\` takes ${expected} arguments, but it was given ${count}.`,
    { position },
  );
}

/** Checks and casts the arguments of a function that exists, and gives the typed call. */
export function bindCall(name: string, given: readonly Expr[], origin: Origin = plannerOrigin(name)): Expr {
  const definition = definitionOf(name);
  checkArity(name, given.length, origin.position);

  const site = siteOf(origin);
  if (definition.kind === 'macro') return definition.expand(checked(given), site);
  if (definition.kind === 'generator') {
    throw site.error('UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS', 'a generator cannot be part of an expression');
  }

  const { args, type, nullable } = definition.bind(checked(given), site);
  const { ansi } = site;
  return definition.kind === 'aggregate'
    ? { kind: 'aggregate', name, args, type, nullable: nullable ?? true, ansi, distinct: false }
    : { kind: 'call', name, args, type, nullable: nullable ?? args.some((arg) => arg.nullable), ansi };
}
