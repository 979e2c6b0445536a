/** Sets of characters. Every class of a pattern becomes one, so that no engine's own idea of `\w` or of case matters. */

/** Inclusive ranges of code points: sorted, with a gap between each and the next. */
export type CodePoints = readonly (readonly [first: number, last: number])[];

const LAST = 0x10ffff;

export const EVERYTHING: CodePoints = [[0, LAST]];

export function union(sets: readonly CodePoints[]): CodePoints {
  const merged: [number, number][] = [];
  for (const [first, last] of sets.flat().sort(([a], [b]) => a - b)) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

export function complement(set: CodePoints): CodePoints {
  const starts = [0, ...set.map(([, last]) => last + 1)];
  const gaps = starts.map((start, index) => [start, (set[index]?.[0] ?? LAST + 1) - 1] as const);
  return gaps.filter(([first, last]) => first <= last);
}

export function intersection(sets: readonly CodePoints[]): CodePoints {
  return complement(union(sets.map(complement)));
}

export function only(code: number): CodePoints {
  return [[code, code]];
}

export function codeOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}

function scan(last: number, test: (character: string) => boolean): CodePoints {
  const found: [number, number][] = [];
  for (let code = 0; code <= last; code++) {
    if (!test(String.fromCodePoint(code))) continue;
    const previous = found.at(-1);
    if (previous?.[1] === code - 1) previous[1] = code;
    else found.push([code, code]);
  }
  return found;
}

const scanned = new Map<string, CodePoints>();

/** The members of a class as JavaScript spells it between brackets. Throws a SyntaxError for an unknown property. */
export function membersOf(spelling: string): CodePoints {
  const known = scanned.get(spelling);
  if (known) return known;

  const pattern = new RegExp(`[${spelling}]`, 'u');
  const members = scan(/\\[pu]/i.test(spelling) ? LAST : 0xff, (character) => pattern.test(character));
  scanned.set(spelling, members);
  return members;
}

/** Java changes the case of a character only into one character. */
function foldCase(character: string): string {
  const capital = character.toUpperCase();
  const [small = character] = (Array.from(capital).length === 1 ? capital : character).toLowerCase();
  return small;
}

/** Groups of characters that differ only in case. */
function caseGroups(letters: CodePoints): number[][] {
  const codes = letters.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_unused, at) => first + at),
  );
  return [...Map.groupBy(codes, (code) => foldCase(String.fromCodePoint(code))).values()];
}

const casedLetters = { ascii: 'a-zA-Z', unicode: String.raw`\p{Changes_When_Casemapped}` };
const knownGroups: Partial<Record<keyof typeof casedLetters, number[][]>> = {};

export function inEitherCase(set: CodePoints, letters: keyof typeof casedLetters): CodePoints {
  const has = (code: number) => set.some(([first, last]) => first <= code && code <= last);
  const groups = (knownGroups[letters] ??= caseGroups(membersOf(casedLetters[letters])));
  return union([set, ...groups.filter((group) => group.some(has)).flatMap((group) => group.map(only))]);
}
