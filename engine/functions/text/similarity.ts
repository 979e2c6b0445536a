/** How alike two texts are, and what one sounds like. */
import { BOOLEAN, DOUBLE, INT, STRING } from '../../plan/types.ts';
import type { FunctionTable, HostFunction, ScalarFunction } from '../definition.ts';
import { expectType } from '../signatures.ts';
import { asciiOrHost, hosted } from './forms.ts';

/** The kernel counts bytes, and Spark characters. */
const editDistance: HostFunction = {
  name: 'levenshtein',
  parameters: [STRING, STRING],
  returns: INT,
  run(from: string, to: string) {
    const target = Array.from(to);
    let distances = Array.from({ length: target.length + 1 }, (_unused, index) => index);
    for (const character of from) {
      const [first = 0, ...above] = distances;
      let [diagonal, left] = [first, first + 1];
      distances = [left];
      above.forEach((up, index) => {
        left = Math.min(left + 1, up + 1, diagonal + (character === target[index] ? 0 : 1));
        diagonal = up;
        distances.push(left);
      });
    }
    return distances.at(-1);
  },
};

const levenshtein: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 3],
  bind: (args, site) => ({ args: args.map((arg, at) => expectType(arg, at < 2 ? STRING : INT, site)), type: INT }),
  lower(args, _call, lowering) {
    const distance = asciiOrHost(args.slice(0, 2), (from, to) => `levenshtein(${from}, ${to})`, editDistance, lowering);
    if (args.length === 2) return distance;
    return lowering.share(
      [distance, args[2]],
      (found, most) => `CASE WHEN ${found} <= ${most} THEN ${found} WHEN ${found} > ${most} THEN -1 END`,
    );
  },
};

/** Over UTF-16 units, and with a bonus for the prefix however low the score, as in Spark. */
function jaroWinkler(first: string, second: string): number {
  if (first === second) return 1;
  const [left, right] = [first.split(''), second.split('')];
  const reach = Math.max(Math.floor(Math.max(left.length, right.length) / 2) - 1, 0);

  const taken = new Set<number>();
  const matched = left.filter((character, index) => {
    let at = right.indexOf(character, Math.max(index - reach, 0));
    while (taken.has(at)) at = right.indexOf(character, at + 1);
    return at >= 0 && at <= index + reach && taken.add(at);
  });
  const count = matched.length;
  if (count === 0) return 0;

  const partners = right.filter((_character, index) => taken.has(index));
  const transpositions = matched.filter((character, index) => character !== partners[index]).length / 2;
  const jaro = (count / left.length + count / right.length + (count - transpositions) / count) / 3;

  let prefix = 0;
  while (prefix < 4 && left[prefix] === right[prefix]) prefix++;
  return jaro + prefix * 0.1 * (1 - jaro);
}

/** The code of each letter from A to Z. A vowel, 0, lets a code repeat; H and W, 7, do not. */
const SOUNDS = '01230127022455012623017202';

function soundex(text: string): string {
  if (!/^[a-z]/i.test(text)) return text;
  const sounds = Array.from(text, (letter) => (/[a-z]/i.test(letter) ? SOUNDS.charAt(parseInt(letter, 36) - 10) : '0'));
  const codes = sounds
    .filter((sound, index) => index === 0 || sound !== '7')
    .filter((sound, index, heard) => index > 0 && sound !== '0' && sound !== heard[index - 1]);
  return `${text.charAt(0).toUpperCase()}${codes.join('')}000`.slice(0, 4);
}

/** Unicode lays out the digits of each script in a run from 0 to 9. */
function digitValue(digit: string): number {
  const code = digit.charCodeAt(0);
  let zero = code;
  while (/\p{Nd}/u.test(String.fromCharCode(zero - 1))) zero--;
  return (code - zero) % 10;
}

function passesLuhn(text: string): boolean {
  const units = text.split('').reverse();
  if (units.length === 0 || !units.every((unit) => /\p{Nd}/u.test(unit))) return false;
  const weighted = units.map((digit, index) => digitValue(digit) * (1 + (index % 2)));
  return weighted.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0;
}

export const similarity: FunctionTable = {
  levenshtein,
  jaro_winkler_similarity: hosted({ name: 'jaro', parameters: [STRING, STRING], returns: DOUBLE, run: jaroWinkler }),
  soundex: hosted({ name: 'soundex', parameters: [STRING], returns: STRING, run: soundex }),
  luhn_check: hosted({ name: 'luhn_check', parameters: [STRING], returns: BOOLEAN, run: passesLuhn }),
};
