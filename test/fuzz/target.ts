import type { Dice } from '../../engine/dice.fixture.ts';

/** What a file in `targets/` exports. */
export interface Target {
  /** Mostly a valid input with some damage. */
  inputOf(dice: Dice): Buffer;
  /** May refuse the input with a named error. Whatever else it throws is a fault. */
  parse(input: Buffer): unknown;
}

/** How many inputs each gets in `make test`. */
export const SAMPLES = { sql: 400, frames: 600, shuffle: 300, 'cassandra-pages': 1000, 'event-log': 40 };

export const MAX_INPUT_BYTES = 256 * 2 ** 10;
