/** Ways to damage a valid input. */
import type { Dice } from '../../engine/dice.fixture.ts';
import { MAX_INPUT_BYTES } from './target.ts';

const EDGES = [0n, 1n, -1n, -2n, ...[7n, 8n, 15n, 16n, 24n, 27n, 30n, 31n, 32n, 53n, 63n].map((bits) => 2n ** bits)];

/** A big-endian number at which sizes and counts tend to go wrong. */
function edgeNumber(dice: Dice): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt.asUintN(64, dice.pick(EDGES) - BigInt(dice.below(2))));
  return bytes.subarray(-dice.pick([1, 2, 4, 4, 4, 8]));
}

/** How often to repeat something of this size. Large inputs are slow, so they are the fewer. */
export function repeats(dice: Dice, bytes: number): number {
  const most = Math.floor(MAX_INPUT_BYTES / Math.max(1, bytes));
  return dice.oneIn(20) ? most : dice.size(Math.min(most, 100));
}

function changeBytes(dice: Dice, bytes: Buffer, words: readonly Buffer[]): Buffer {
  const at = dice.below(bytes.length);
  const span = bytes.subarray(at, at + dice.size(32));
  const replaced = (count: number, by: Buffer) =>
    Buffer.concat([bytes.subarray(0, at), by, bytes.subarray(at + count)]);
  const overwritten = (by: Buffer) => replaced(by.length, by).subarray(0, bytes.length);
  const repeated = (unit: Buffer) => Buffer.concat(Array(repeats(dice, unit.length)).fill(unit));
  const word = words.length > 0 ? dice.pick(words) : span;

  return dice.pick([
    () => overwritten(Buffer.of(bytes[at] ^ (1 << dice.below(8)))),
    () => overwritten(Buffer.of(bytes[at] + dice.below(9) - 4)),
    () => overwritten(Buffer.of(dice.below(256))),
    () => overwritten(edgeNumber(dice)),
    () => overwritten(edgeNumber(dice)),
    () => overwritten(bytes.subarray(dice.below(bytes.length)).subarray(0, 8)),
    () => replaced(span.length, Buffer.of()),
    () => replaced(bytes.length, Buffer.of()),
    () => replaced(dice.below(2), Buffer.concat([word, edgeNumber(dice)])),
    () => replaced(0, repeated(dice.pick([span, word]))),
  ])();
}

/** `words` are runs of bytes that mean something in the format. */
export function damagedBytes(dice: Dice, valid: Buffer, words: readonly Buffer[] = []): Buffer {
  let bytes = valid;
  for (let left = dice.size(4); left > 0; left--) bytes = changeBytes(dice, bytes, words).subarray(0, MAX_INPUT_BYTES);
  return bytes;
}

function changeWords(dice: Dice, words: string[], other: () => string[]): string[] {
  const at = dice.below(words.length);
  const end = at + dice.size(8);
  const [before, span, after] = [words.slice(0, at), words.slice(at, end), words.slice(end)];
  const repeated = (unit: string[], times: number) => [`${unit.join(' ')} `.repeat(times)];

  return dice.pick([
    () => words.toSpliced(at, 1),
    () => words.toSpliced(at, dice.below(2), ...other()),
    () => words.toSpliced(at, 1, ...other()),
    () => [...before, ...after],
    () => [...before, ...span],
    () => [...before, ...repeated(span, repeats(dice, span.join(' ').length + 1)), ...after],
    () => {
      // What opens and what closes are repeated alike, which nests them.
      const [middle, closing] = [after.splice(0, dice.size(4)), after.splice(0, dice.size(4))];
      const times = repeats(dice, [...span, ...closing].join(' ').length + 2);
      return [...before, ...repeated(span, times), ...middle, ...repeated(closing, times), ...after];
    },
  ])();
}

/** `other` gives some words to put in. */
export function damagedWords(dice: Dice, valid: string[], other: () => string[]): string {
  let words = valid;
  for (let left = dice.size(3); left > 0; left--) words = changeWords(dice, words, other);
  return words.join(' ').slice(0, MAX_INPUT_BYTES);
}
