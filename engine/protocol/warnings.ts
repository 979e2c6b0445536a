/** Something that happened to some records, and that the user must hear of although the query goes on. */
export interface Warning {
  /** What happened, as a plural phrase. Warnings with the same topic are summed. */
  readonly topic: string;
  readonly count: number;
  /** Where it first happened, and what to do about it. */
  readonly first: string;
}

export class Warnings {
  readonly #byTopic = new Map<string, { topic: string; count: number; first: string }>();

  /** `first` is called only for a topic that is new, since bad records can be many. */
  add(topic: string, first: () => string, count = 1): void {
    const known = this.#byTopic.get(topic);
    if (known) known.count += count;
    else this.#byTopic.set(topic, { topic, count, first: first() });
  }

  addAll(warnings: readonly Warning[]): void {
    for (const { topic, first, count } of warnings) this.add(topic, () => first, count);
  }

  /** Gives them all, and forgets them. */
  take(): Warning[] {
    const all = [...this.#byTopic.values()];
    this.#byTopic.clear();
    return all;
  }
}

export function warningText({ topic, count, first }: Warning): string {
  return `${topic}: ${count}. ${count > 1 ? 'The first is in' : 'In'} ${first}.`;
}
