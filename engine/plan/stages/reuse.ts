import { hash } from 'node:crypto';
import { serialize } from 'node:v8';

import type { Value } from '../../values/value.ts';
import type { Guess, Shuffled, Stage, StageRunner } from './stage.ts';

/** Text that is equal for two stages when they compute the same blocks, whatever ids their columns and inputs have. */
function identityOf({ plan, inputs, sink, tasks }: Stage): string {
  const numbers = new Map<string, number>();
  const inOrder = (space: string, id: unknown) => {
    const key = `${space} ${String(id)}`;
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key);
  };

  function canonical(this: Record<string, unknown>, key: string, value: unknown): unknown {
    const original = this[key];
    if (this.kind === 'column' && (key === 'name' || key === 'nullable')) return undefined;
    if (key === 'id' && typeof this.kind === 'string') return inOrder(this.kind === 'input' ? 'input' : 'value', value);
    if ((key === 'input' || key === 'numbering') && typeof value === 'number') return inOrder('input', value);
    if (key === 'gates' && Array.isArray(value)) return value.map((gate) => inOrder('input', gate));
    // What a source has planned is its own, and none of its fields is an id of ours.
    if (key === 'scan' || key === 'split' || original instanceof Uint8Array)
      return hash('sha256', serialize(original), 'base64');
    if (typeof value !== 'number' && typeof value !== 'bigint') return value;
    return Object.is(value, -0) ? '-0' : `${typeof value} ${value}`;
  }

  const origins = [...inputs].map(([input, origin]) => ({ input, origin }));
  return hash('sha256', JSON.stringify([plan, origins, sink, tasks], canonical), 'base64');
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
