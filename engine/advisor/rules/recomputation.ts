/** Work that several jobs did alike. */
import type { ApplicationState, Operator, StageState } from '../../events/state.ts';
import { byteSize } from '../../values/byte-size.ts';
import { MIB, sum } from '../figures.ts';
import type { Found, Rule } from '../finding.ts';
import { bytesRead, textOf } from '../stages.ts';

const LEAST = { jobs: 3, bytes: 16 * MIB, rddTaskMs: 10_000 };
/** Parquet is read about as fast as a cache is, so a plain scan of it is not worth one. */
const SLOW_SOURCES = new Set(['cassandra', 'csv', 'json', 'text', 'avro']);
const HEAVY = /^(Join|Aggregate|Window|Apply|Sort)/;

/** An operator with all below it. Equal ones are one object. */
interface Work {
  readonly id: number;
  readonly operator: Operator;
  readonly below: readonly Work[];
  /** What the scans below it read. */
  readonly bytes: number;
  /** The stage in which each job did it. */
  readonly runs: Map<number, StageState>;
}

function keyOf(operator: Operator, stage: StageState, below: readonly Work[], bytes: number): string {
  const { name, details, dataset, level, fromStage } = operator;
  if (level !== undefined) return `cached ${stage.id} ${dataset}`;
  if (dataset !== undefined) return `dataset ${dataset}`;
  // The ids of columns and stages differ from run to run. A table that has changed is likely to differ in size.
  const text = fromStage === undefined ? `${name} ${details.replace(/#\d+/g, '')}` : 'read';
  return `${bytes} ${below.map(({ id }) => id).join()} ${text}`;
}

function allWork({ stages }: ApplicationState): Work[] {
  const known = new Map<string, Work>();
  const roots = new Map<number, Work>();

  for (const stage of stages.values()) {
    const { job, operators, inputs } = stage;
    if (job === undefined || stage.status !== 'succeeded') continue;

    const seen = new Map<number, Work[]>();
    const workAt = (index: number): Work[] => {
      const operator = operators[index];
      if (!operator || seen.has(index)) return seen.get(index) ?? [];
      seen.set(index, []);

      const { children, fromStage = -1, input = -1, dataset, level } = operator;
      const read = dataset === undefined ? roots.get(fromStage) : undefined;
      const below = level === undefined ? [...children.flatMap(workAt), ...(read ? [read] : [])] : [];
      const bytes = sum(below.map((work) => work.bytes)) + (operator.scan ? (inputs.get(input)?.bytes ?? 0) : 0);

      const key = keyOf(operator, stage, below, bytes);
      const work = known.get(key) ?? { id: known.size, operator, below, bytes, runs: new Map() };
      known.set(key, work);
      work.runs.set(job, stage);
      seen.set(index, [work]);
      return [work];
    };
    for (const root of workAt(0)) roots.set(stage.id, root);
  }
  return [...known.values()];
}

/** An RDD's own share of a stage is not measured, so it is judged by the least that any of its stages cost. */
function bytesOf({ operator, runs, bytes }: Work): number {
  return operator.dataset === undefined ? bytes : Math.min(...[...runs.values()].map(bytesRead));
}

function isCostly(work: Work): boolean {
  const { dataset, name, scan } = work.operator;
  const isLarge = bytesOf(work) >= LEAST.bytes;
  if (dataset === undefined) return isLarge && (HEAVY.test(name) || SLOW_SOURCES.has(scan?.source ?? ''));
  return isLarge || work.runs.values().every(({ counts }) => counts.taskMs >= LEAST.rddTaskMs);
}

function foundIn(work: Work): Found {
  const { operator, runs } = work;
  const stages = [...runs.values()];
  const isRdd = operator.dataset !== undefined;
  const what = isRdd ? `The RDD of ${textOf(operator)}` : `${operator.name} in stage ${stages[0]?.id}`;
  const from = bytesOf(work) > 0 ? `, from ${byteSize(bytesOf(work))} each time` : '';
  return {
    problem: `${what} was computed by ${runs.size} jobs${from}.`,
    advice: isRdd
      ? 'Call cache() on it before its first action.'
      : 'Call cache() on the DataFrame that they share before its first action, or use CACHE TABLE.',
    stages: stages.map(({ id }) => id),
    taskMs: sum(stages.slice(1).map(({ counts }) => counts.taskMs)),
  };
}

export const recomputation: Rule = {
  name: 'recomputation',
  find(state) {
    const repeated = allWork(state).filter((work) => work.runs.size >= LEAST.jobs && isCostly(work));

    // Caching the last of a chain saves all that is below it, unless other jobs use that too.
    const saved = new Set<Work>();
    for (const top of repeated.toReversed()) {
      const chain = new Set(saved.has(top) ? [] : top.below);
      for (const work of chain) {
        if (work.runs.size - top.runs.size >= LEAST.jobs) continue;
        saved.add(work);
        for (const each of work.below) chain.add(each);
      }
    }
    return repeated.filter((work) => !saved.has(work)).map(foundIn);
  },
};
