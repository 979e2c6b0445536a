/**
 * An input is the seed of a map task's output, which of its two files is damaged, and the bytes of that one. What is read of
 * it must be just what was written.
 */
import { deepStrictEqual } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';

import { Dice } from '../../../engine/dice.fixture.ts';
import { encodeIndex, pieceOf } from '../../../engine/shuffle/format.ts';
import { piecesIn } from '../../../engine/shuffle/pieces.ts';
import { ShuffleStore } from '../../../engine/shuffle/store.ts';
import { LocalDirs } from '../../../engine/storage/local-dirs.ts';
import { damagedBytes } from '../mutations.ts';

const OUTPUT = { stage: 0, task: 0, attempt: 0 };
const REQUEST_BYTES = 2 ** 20;

function outputOf(seed: number) {
  const dice = new Dice(seed);
  const piece = () => Buffer.from(dice.several(40 + dice.below(400), () => dice.below(256)));
  const blocks = dice.several(dice.size(4), () => dice.several(dice.below(3), piece));
  const bytes = blocks.map((pieces) => Buffer.concat(pieces.map((content) => pieceOf(content))));
  return { blocks, files: [encodeIndex(bytes.map(({ length }) => length)), Buffer.concat(bytes)] };
}

export function inputOf(dice: Dice): Buffer {
  const [seed, file] = [dice.below(256), dice.below(2)];
  return Buffer.concat([Buffer.of(seed, file), damagedBytes(dice, outputOf(seed).files[file])]);
}

async function* chunksOf(store: ShuffleStore, block: number): AsyncGenerator<Uint8Array> {
  for (let offset = 0, total = 1; offset < total; offset += REQUEST_BYTES) {
    const answer = await store.fetch({ ...OUTPUT, from: block, to: block + 1, offset, most: REQUEST_BYTES });
    ({ total } = answer);
    yield answer.bytes;
  }
}

export async function parse(input: Buffer): Promise<void> {
  const { blocks, files } = outputOf(input[0]);
  const [index, data] = files.with(input[1], input.subarray(2));
  const dirs = new LocalDirs(tmpdir());
  try {
    const store = new ShuffleStore(dirs, 2 ** 20);
    const path = await store.begin(OUTPUT);
    writeFileSync(path, data);
    writeFileSync(path.replace(/data$/, 'index'), index);

    for (const [block, written] of blocks.entries()) {
      const read = (await Array.fromAsync(piecesIn(chunksOf(store, block)))).flat();
      deepStrictEqual(
        read.map((piece) => Buffer.from(piece)),
        written,
        'Damage went unnoticed.',
      );
    }
  } finally {
    dirs.remove();
  }
}
