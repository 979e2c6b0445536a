/** What can befall a file. */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';

import type { Dice } from './dice.ts';

const damages: Record<string, (bytes: Buffer, at: number) => Buffer> = {
  'flipped a bit of': (bytes, at) => bytes.fill(bytes[at]! ^ (1 << (at % 8)), at, at + 1),
  'cut short': (bytes, at) => bytes.subarray(0, at),
  'zeroed the end of': (bytes, at) => bytes.fill(0, at),
};

/** Each gives what it did. */
export function remove(path: string): string {
  rmSync(path);
  return 'deleted';
}

/** `share` is the part of the file, from its start, that is left alone. */
export function corrupt(path: string, dice: Dice, share: number): string {
  const [name, damage] = dice.among(Object.entries(damages), 'damage');
  const bytes = readFileSync(path);
  const from = Math.floor(bytes.length * share);
  writeFileSync(path, damage(bytes, from + dice.below(bytes.length - from, 'offset')));
  return name;
}
