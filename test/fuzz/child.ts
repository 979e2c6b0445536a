/** The process that is capped. Before each input it says which one that is, since it may not live to say more. */
import { readFileSync, writeSync } from 'node:fs';

import { Dice } from '../../engine/dice.fixture.ts';
import { RingsideError } from '../../engine/errors/error.ts';
import type { Orders, Report } from './fuzz.ts';
import type { Target } from './target.ts';

const { module, seed, from, to, replay }: Orders = JSON.parse(process.argv[2]);
const target: Target = await import(module);
const report = (message: Report) => writeSync(3, `${JSON.stringify(message)}\n`);

/** A parser that names whatever it catches must not hide that it ran into the cap. */
function isRefusal(error: unknown): error is RingsideError {
  return error instanceof RingsideError && !/INTERNAL_ERROR|allocation failed/.test(error.message);
}

for (let index = from; index < to; index++) {
  const input = replay ? readFileSync(replay) : target.inputOf(new Dice(seed, index));
  report({ began: index });
  try {
    await target.parse(input);
    report({ outcome: 'accepted' });
  } catch (error) {
    report(isRefusal(error) ? { outcome: error.condition } : { fault: String(error?.stack ?? error).slice(0, 1500) });
  }
}
