/** A query's plan as one graph, with what was measured on it. */
import { outputRows } from './counts.ts';
import { type ApplicationState, type ExecutionState, type StageState, stagesWith } from './state.ts';

export interface PlanNode {
  /** Unique in the application. */
  readonly id: string;
  readonly stage: number;
  readonly name: string;
  readonly details: string;
  /** The ids of the nodes that it reads. Two nodes may read one stage's root, which is missing if it was dropped. */
  readonly children: readonly string[];
  /** What it gave. A stage runs as one query of the kernel's, so only what enters it and what leaves it is measured. */
  readonly rows: number | undefined;
  readonly bytes: number | undefined;
  /** Those of the whole stage, on its root. */
  readonly spilledBytes: number | undefined;
  readonly adaptations: readonly string[];
}

function nodesOf(stage: StageState, { stages }: ApplicationState): PlanNode[] {
  const { id, counts, sink } = stage;
  const hasRun = stage.finishedTasks > 0;
  const written = { shuffle: counts.shuffleWriteBytes, write: counts.fileBytesWritten || undefined, driver: undefined };

  return stage.operators.map(({ name, details, children, fromStage, input }, index) => {
    const source = fromStage === undefined ? undefined : stages.get(fromStage);
    const read = input === undefined ? undefined : stage.inputs.get(input);
    const isRoot = index === 0;
    return {
      ...{ id: `${id}.${index}`, stage: id, name, details },
      children: [...children.map((child) => `${id}.${child}`), ...(source ? [`${source.id}.0`] : [])],
      rows: isRoot && hasRun ? outputRows(counts) : (source?.counts.shuffleWriteRows ?? read?.rows),
      bytes: isRoot && hasRun ? written[sink] : (read?.bytes ?? source?.counts.shuffleWriteBytes),
      spilledBytes: isRoot ? counts.spilledBytes : undefined,
      adaptations: isRoot ? stage.adaptations : [],
    };
  });
}

/** The nodes of the stages of its last job so far. Each comes before those that it reads. */
export function planOf(state: ApplicationState, { jobs }: ExecutionState): PlanNode[] {
  const job = state.jobs.get(jobs.at(-1) ?? -1);
  const ids = [...(job?.stages ?? []), ...(job?.skippedStages ?? [])].sort((a, b) => b - a);
  const stages = stagesWith(state, ids);
  const nodes = stages.flatMap((stage) => nodesOf(stage, state));
  const known = new Set(nodes.map(({ id }) => id));
  return nodes.map((node) => ({ ...node, children: node.children.filter((child) => known.has(child)) }));
}
