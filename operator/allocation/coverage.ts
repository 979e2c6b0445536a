import type { Situation, Waiting } from './model.ts';
import type { Site } from './site.ts';

function add(totals: Map<string, number>, node: string, amount: number): void {
  totals.set(node, (totals.get(node) ?? 0) + amount);
}

/** How well executors cover the replicas that waiting tasks want, and where the next one does most good. */
export class Coverage {
  readonly #candidates: readonly string[];
  /** The waiting tasks that would read locally on each node. */
  readonly #wanting = new Map<string, Waiting[]>();
  /** The tasks that each node would get if every task were shared evenly among its replicas. */
  readonly #share = new Map<string, number>();
  /** The tasks with no executor beside any of their replicas, and how many of them want each node. */
  readonly #gaps = new Set<Waiting>();
  readonly #uncovered = new Map<string, number>();
  readonly #executors = new Map<string, number>();

  constructor({ backlog, executors, topology, shunned }: Situation) {
    const all = [...new Set(topology.map(({ node }) => node))];
    const sound = all.filter((node) => !shunned.has(node));
    this.#candidates = sound.length > 0 ? sound : all;

    // One that fell back still counts for the node that it was meant for, or that node would be asked for without end.
    for (const { node, site } of executors) {
      for (const each of new Set([node, site?.wanted])) if (each !== undefined) add(this.#executors, each, 1);
    }

    const usable = new Set(this.#candidates);
    for (const { nodes: all, tasks } of backlog) {
      const nodes = [...new Set(all)].filter((node) => usable.has(node));
      if (nodes.length > 0 && tasks > 0) this.#note({ nodes, tasks });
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
    return this.#gaps.size > 0;
  }

  /** The site of one more executor, which is counted from then on. There is none if the ring's nodes are unknown. */
  claim(): Site | undefined {
    const count = (node: string) => this.#executors.get(node) ?? 0;
    const uncovered = (node: string) => this.#uncovered.get(node) ?? 0;
    const isBare = (node: string) => Number(this.isWanted(node) && count(node) === 0);
    const load = (node: string) => (this.#share.get(node) ?? 0) / (count(node) + 1);
    const lead = (a: string, b: string) =>
      uncovered(a) - uncovered(b) || isBare(a) - isBare(b) || load(a) - load(b) || count(b) - count(a);

    if (this.#candidates.length === 0) return undefined;
    const wanted = this.#candidates.reduce((best, node) => (lead(node, best) > 0 ? node : best));
    const wanting = this.#wanting.get(wanted);

    add(this.#executors, wanted, 1);
    for (const waiting of wanting ?? []) {
      if (this.#gaps.delete(waiting)) for (const node of waiting.nodes) add(this.#uncovered, node, -waiting.tasks);
    }
    const replicas = wanting?.flatMap(({ nodes }) => nodes) ?? this.#candidates;
    return { reach: 'node', wanted, alternatives: [...new Set(replicas)].filter((node) => node !== wanted).sort() };
  }

  #note(waiting: Waiting): void {
    const { nodes, tasks } = waiting;
    const isGap = !nodes.some((node) => this.#executors.has(node));
    if (isGap) this.#gaps.add(waiting);
    for (const node of nodes) {
      if (!this.#wanting.get(node)?.push(waiting)) this.#wanting.set(node, [waiting]);
      add(this.#share, node, tasks / nodes.length);
      if (isGap) add(this.#uncovered, node, tasks);
    }
  }
}

/** How many more executors would put one beside a replica of every waiting task. */
export function executorsToCloseGaps(situation: Situation): number {
  const coverage = new Coverage(situation);
  let count = 0;
  for (; coverage.hasGap(); count++) coverage.claim();
  return count;
}
