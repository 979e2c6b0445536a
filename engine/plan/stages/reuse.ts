import { hash } from 'node:crypto';
import { serialize } from 'node:v8';

import type { Value } from '../../values/value.ts';
import { canonicalHash } from '../canonical.ts';
import type { Guess, Shuffled, Stage, StageRunner } from './stage.ts';

/** Text that is equal for two stages when they compute the same blocks, whatever ids their columns and inputs have. */
function identityOf({ plan, inputs, sink, tasks }: Stage): string {
  const origins = [...inputs].map(([input, origin]) => ({ input, origin }));
  return canonicalHash([plan, origins, sink, tasks], (holder, key, inOrder) => {
    const value = holder[key];
    if ((key === 'input' || key === 'numbering') && typeof value === 'number') return inOrder('input', value);
    if (key === 'gates' && Array.isArray(value)) return value.map((gate) => inOrder('input', gate));

    // What a source has planned is its own, and none of its fields is an id of ours.
    const isOpaque = key === 'scan' || key === 'split' || value instanceof Uint8Array;
    return isOpaque ? hash('sha256', serialize(value), 'base64') : undefined;
  });
}

/** Runs a stage only once, however often a query has it: a common table that is used twice, say. */
export class ReusingRunner implements StageRunner {
  readonly dry: boolean | undefined;
  readonly #runner: StageRunner;
  readonly #started = new Map<string, Promise<Shuffled>>();

  constructor(runner: StageRunner) {
    this.#runner = runner;
    this.dry = runner.dry;
  }

  shuffle(stage: Stage, guess: Guess): Promise<Shuffled> {
    const identity = identityOf(stage);
    const result = this.#started.get(identity) ?? this.#runner.shuffle(stage, guess);
    this.#started.set(identity, result);
    return result;
  }

  sample(stage: Stage, use?: { isHint: boolean }): Promise<Value[]> {
    return this.#runner.sample(stage, use);
  }
}
