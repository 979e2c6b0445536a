/** Which stage gets the next free slot. */
import type { Pool } from './events.ts';
import type { StageState } from './stage-state.ts';

export const DEFAULT_POOL: Pool = { name: 'default', weight: 1, minShare: 0, fair: false };

const poolOf = ({ client }: StageState) => client?.pool ?? DEFAULT_POOL;

function oldestFirst(a: StageState, b: StageState): number {
  return (a.client?.query ?? 0) - (b.client?.query ?? 0) || a.spec.id - b.spec.id;
}

export class Sharing {
  readonly #fair: boolean;
  /** When each pool was last served. Without this, of two equal pools and one slot, one pool would never have it. */
  readonly #turns = new Map<string, number>();
  #turn = 0;

  constructor(fair: boolean) {
    this.#fair = fair;
  }

  /** As in Spark: a pool below its minimum share comes first, and then the one with the fewest tasks for its weight. */
  next(waiting: readonly StageState[], all: readonly StageState[]): StageState | undefined {
    if (!this.#fair) return waiting.toSorted(oldestFirst)[0];

    const running = new Map<string, number>();
    for (const stage of all)
      running.set(poolOf(stage).name, (running.get(poolOf(stage).name) ?? 0) + stage.running.size);
    const claim = ({ name, minShare, weight }: Pool) => {
      const tasks = running.get(name) ?? 0;
      return tasks < minShare ? tasks / minShare - 1 : tasks / weight;
    };

    return waiting.toSorted((a, b) => {
      const [first, second] = [poolOf(a), poolOf(b)];
      if (first.name === second.name) return (first.fair ? a.running.size - b.running.size : 0) || oldestFirst(a, b);
      const turns = (this.#turns.get(first.name) ?? 0) - (this.#turns.get(second.name) ?? 0);
      return claim(first) - claim(second) || turns || oldestFirst(a, b);
    })[0];
  }

  served(stage: StageState): void {
    this.#turns.set(poolOf(stage).name, ++this.#turn);
  }
}
