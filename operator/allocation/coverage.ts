import type { Situation, Waiting } from './model.ts';
import type { Site } from './site.ts';

function add(totals: Map<string, number>, node: string, amount: number): void {
  totals.set(node, (totals.get(node) ?? 0) + amount);
}

/** How well executors cover the replicas that waiting tasks want, and where the next one does most good. */
export class Coverage {
  readonly #candidates: readonly string[];
  readonly #backlog: readonly Waiting[];
  /** The tasks that each node would get if every task were shared evenly among its replicas. */
  readonly #share = new Map<string, number>();
  readonly #executors = new Map<string, number>();

  constructor({ backlog, executors, topology, shunned }: Situation) {
    const all = [...new Set(topology.map(({ node }) => node))];
    const sound = all.filter((node) => !shunned.has(node));
    this.#candidates = sound.length > 0 ? sound : all;

    const usable = new Set(this.#candidates);
    this.#backlog = backlog
      .map(({ nodes, tasks }) => ({ nodes: [...new Set(nodes)].filter((node) => usable.has(node)), tasks }))
      .filter(({ nodes, tasks }) => nodes.length > 0 && tasks > 0);
    for (const { nodes, tasks } of this.#backlog)
      for (const node of nodes) add(this.#share, node, tasks / nodes.length);

    // One that fell back still counts for the node that it was meant for, or that node would be asked for without end.
    for (const { node, site } of executors) {
      for (const each of new Set([node, site?.wanted])) if (each !== undefined) add(this.#executors, each, 1);
    }
  }

  isWanted(node: string | undefined): boolean {
    return node !== undefined && this.#share.has(node);
  }

  /** How many nodes are wanted and have no executor. */
  bareNodes(): number {
    return [...this.#share.keys()].filter((node) => !this.#executors.has(node)).length;
  }

  /** Whether some task has no executor beside any of its replicas. */
  hasGap(): boolean {
    return this.#uncovered().length > 0;
  }

  /** The site of one more executor, which is counted from then on. There is none if the ring's nodes are unknown. */
  claim(): Site | undefined {
    const uncovered = new Map<string, number>();
    for (const { nodes, tasks } of this.#uncovered()) for (const node of nodes) add(uncovered, node, tasks);

    const count = (node: string) => this.#executors.get(node) ?? 0;
    const merits = [
      (node: string) => uncovered.get(node) ?? 0,
      (node: string) => Number(this.isWanted(node) && count(node) === 0),
      (node: string) => (this.#share.get(node) ?? 0) / (count(node) + 1),
      (node: string) => -count(node),
    ];
    const [wanted] = this.#candidates.toSorted((a, b) => merits.map((of) => of(b) - of(a)).find(Boolean) ?? 0);
    if (wanted === undefined) return undefined;

    add(this.#executors, wanted, 1);
    const replicas = this.isWanted(wanted)
      ? this.#backlog.filter(({ nodes }) => nodes.includes(wanted)).flatMap(({ nodes }) => nodes)
      : this.#candidates;
    return { reach: 'node', wanted, alternatives: [...new Set(replicas)].filter((node) => node !== wanted).sort() };
  }

  #uncovered(): Waiting[] {
    return this.#backlog.filter(({ nodes }) => !nodes.some((node) => this.#executors.has(node)));
  }
}

/** How many more executors would put one beside a replica of every waiting task. */
export function executorsToCloseGaps(situation: Situation): number {
  const coverage = new Coverage(situation);
  let count = 0;
  for (; coverage.hasGap(); count++) coverage.claim();
  return count;
}
