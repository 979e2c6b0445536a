import { type Position, present, RingsideError, unsupported } from '../errors/error.ts';
import type { Expr } from '../plan/expressions.ts';
import { aggregates } from './aggregates.ts';
import { arithmetic } from './arithmetic.ts';
import { conditional } from './conditional.ts';
import { datetime } from './datetime.ts';
import { type CallSite, checked, type FunctionDefinition } from './definition.ts';
import { extraction } from './extraction.ts';
import { maths } from './maths.ts';
import { widerArities } from './missing.ts';
import { partitioning } from './partitioning.ts';
import { predicates } from './predicates.ts';
import { strings } from './strings.ts';

export const functionFamilies = {
  arithmetic,
  predicates,
  conditional,
  maths,
  strings,
  datetime,
  extraction,
  aggregates,
  partitioning,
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

/** Where a call was written, for errors about it. */
export interface Origin {
  readonly text: () => string;
  readonly position?: Position | undefined;
}

function checkArity(name: string, [fewest, most]: readonly [number, number], count: number, origin: Origin): void {
  if (count >= fewest && count <= most) return;
  if (count > most && count <= (widerArities.get(name) ?? 0)) {
    throw unsupported(`The function ${name} with ${count} arguments`, origin.position);
  }

  const expected = fewest === most ? fewest : most === Infinity ? `at least ${fewest}` : `${fewest} to ${most}`;
  throw new RingsideError(
    'WRONG_NUM_ARGS.WITHOUT_SUGGESTION',
    `\`${name}\` takes ${expected} arguments, but it was given ${count}.`,
    { position: origin.position },
  );
}

/** Checks and casts the arguments of a function that exists, and gives the typed call. */
export function bindCall(name: string, given: readonly Expr[], origin: Origin = { text: () => name }): Expr {
  const definition = definitionOf(name);
  checkArity(name, definition.arity, given.length, origin);

  const site: CallSite = {
    call: (other, ...args) => bindCall(other, args, origin),
    mismatch: (subclass, problem) =>
      new RingsideError(`DATATYPE_MISMATCH.${subclass}`, `Cannot resolve "${origin.text()}": ${problem}.`, {
        position: origin.position,
      }),
  };
  if (definition.kind === 'macro') return definition.expand(checked(given), site);

  const { args, type, nullable } = definition.bind(checked(given), site);
  return definition.kind === 'aggregate'
    ? { kind: 'aggregate', name, args, type, nullable: nullable ?? true, distinct: false }
    : { kind: 'call', name, args, type, nullable: nullable ?? args.some((arg) => arg.nullable) };
}
