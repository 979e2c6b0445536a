/** The English words that stand for numbers in a datetime. */
import type { Run } from './syntax.ts';

interface Words {
  /** The number of the first word. */
  readonly first: number;
  readonly short: readonly string[];
  readonly full: readonly string[];
}

function abbreviated(first: number, words: string): Words {
  const full = words.split(' ');
  return { first, full, short: full.map((word) => word.slice(0, 3)) };
}

const months = abbreviated(1, 'January February March April May June July August September October November December');

export const weekdays = abbreviated(1, 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday');

const quarters: Words = {
  first: 1,
  short: ['Q1', 'Q2', 'Q3', 'Q4'],
  full: ['1st quarter', '2nd quarter', '3rd quarter', '4th quarter'],
};

const always: Readonly<Record<string, Words>> = {
  G: { first: 0, short: ['BC', 'AD'], full: ['Before Christ', 'Anno Domini'] },
  E: weekdays,
  a: abbreviated(0, 'AM PM'),
};

const fromThreeLetters: Readonly<Record<string, Words>> = { M: months, L: months, Q: quarters, q: quarters };

/** The words of a run that is written as a word. */
export function wordsOf({ letter, count }: Run): { first: number; words: readonly string[] } | undefined {
  const found = always[letter] ?? (count >= 3 ? fromThreeLetters[letter] : undefined);
  return found && { first: found.first, words: count === 4 ? found.full : found.short };
}
