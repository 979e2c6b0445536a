import type { Pattern } from './syntax.ts';

/** Text to put in as it is, and the numbers of groups. */
export type Replacement = readonly (string | number)[];

/** `$12` is group 12 if the pattern has so many, and else group 1 and the digit 2. */
function numbered(digits: string, { groupCount }: Pattern): Replacement | undefined {
  for (let length = digits.length; length > 0; length--) {
    const group = Number(digits.slice(0, length));
    if (group <= groupCount) return [group, digits.slice(length)];
  }
  return undefined;
}

/** Reads Java's `$1`, `${name}` and backslashes. Nothing if one is malformed or names no group. */
export function parseReplacement(text: string, pattern: Pattern): Replacement | undefined {
  const pieces: (string | number)[] = [];
  for (const [, plain, escaped, digits, name] of text.matchAll(/([^\\$]+)|\\(.)|\$(\d+)|\$\{(\w+)\}|./gs)) {
    const piece = digits ? numbered(digits, pattern) : (plain ?? escaped ?? pattern.groupNames.get(name ?? ''));
    if (piece === undefined) return undefined;
    pieces.push(...[piece].flat());
  }
  return pieces;
}
