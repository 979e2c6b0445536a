/** Checks of what a program passes, which has not always been through the type checker. */
import { RingsideError } from './error.ts';

export function invalidArgument(message: string): RingsideError {
  return new RingsideError('INVALID_PARAMETER_VALUE', message);
}

export function checkCount(value: number, method: string): number {
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw new RingsideError(
    'INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE',
    `${method} takes a whole number from 0, not ${value}.`,
  );
}

export function checkRange(value: number, [least, most]: readonly [number, number], what: string): number {
  if (typeof value === 'number' && value >= least && value <= most) return value;
  throw invalidArgument(`${what} must be a number from ${least} to ${most}, not ${value}.`);
}

export function checkChoice<Choice extends string>(value: string, choices: readonly Choice[], what: string): Choice {
  const choice = choices.find((known) => known === value);
  if (choice !== undefined) return choice;
  throw invalidArgument(`${what} must be one of ${choices.join(', ')}, not "${value}".`);
}

/** An option that is misspelt must not pass for one that was left out. */
export function checkOptions<Options extends object>(options: Options, known: readonly (keyof Options & string)[]) {
  for (const key of Object.keys(options)) checkChoice(key, known, 'An option');
  return options;
}

export function listOf<Item extends string | number | boolean | bigint | object | null>(
  given: Item | readonly Item[],
): readonly Item[] {
  return Array.isArray(given) ? (given as readonly Item[]) : [given as Item];
}
