/** A query's stage, as tasks. */
import type { Settings } from '../config/settings.ts';
import type { Sketch } from '../events/outline.ts';
import type { Plan } from '../plan/nodes.ts';
import { encodeStage } from '../plan/stages/code.ts';
import type { Read, Stage } from '../plan/stages/stage.ts';
import type { QueryWork, TaskInput } from '../protocol/tasks.ts';
import { placeOf } from '../scheduler/locality.ts';
import type { Split } from '../sources/source.ts';
import type { Datasets } from './datasets.ts';
import { queryOutline } from './query-outline.ts';
import { repeatability } from './repeatability.ts';
import type { MapLocations, StageWork } from './stage-run.ts';

export interface QueryStageWork extends StageWork<QueryWork> {
  /** Whether a task that runs again gives its rows in the same order. */
  readonly isOrdered: boolean;
}

/** A query whose last stage can run at any time, a partition at a time. */
export interface KeptQuery {
  /** It keeps alive the RDDs and the caches that the stages read. */
  readonly plan: Plan;
  readonly work: QueryStageWork;
  /** Of the last stage. */
  readonly sketch: Sketch;
  /** Those before the last. They stay until the dispatcher is told to forget them. */
  readonly stages: readonly number[];
}

function splitsIn(reads: readonly Read[] = []): Split[] {
  return reads.flatMap((read) => (read.kind === 'split' ? [read.split] : []));
}

/** The places that hold the most of what a task reads. */
function commonest(places: readonly string[]): string[] {
  const holders = Map.groupBy(places, (place) => place);
  const most = Math.max(...[...holders.values()].map(({ length }) => length));
  return [...holders.keys()].filter((place) => holders.get(place)?.length === most).sort();
}

/** Reads of neighbouring partitions become one. */
function blockRanges(reads: readonly Read[]) {
  const ranges: { from: number; to: number; map?: number | undefined }[] = [];
  for (const read of reads) {
    if (read.kind !== 'blocks') continue;
    const last = ranges.at(-1);
    if (last?.to === read.from && last.map === read.map) last.to = read.to;
    else ranges.push({ from: read.from, to: read.to, map: read.map });
  }
  return ranges;
}

function inputsOf({ tasks, inputs }: Stage, task: number, locate: MapLocations): TaskInput[] {
  // An input that is computed from others has a higher id than they do.
  const byInput = [...Map.groupBy(tasks[task] ?? [], (read) => read.input)].sort(([a], [b]) => a - b);
  return byInput.map(([input, reads]): TaskInput => {
    const origin = inputs.get(input);
    if (origin?.kind === 'scan') return { kind: 'splits', input, parts: splitsIn(reads).map(({ part }) => part) };
    if (origin?.kind !== 'shuffle')
      return { kind: 'gate', input, partition: reads.find((read) => read.kind === 'gate')?.partition };

    const outputs = locate(origin.stage);
    const blocks = blockRanges(reads).flatMap(({ from, to, map }) =>
      (map === undefined ? outputs : outputs.slice(map, map + 1)).flatMap(({ partitionBytes, ...output }) =>
        partitionBytes.slice(from, to).some((bytes) => bytes > 0) ? [{ ...output, from, to }] : [],
      ),
    );
    return { kind: 'blocks', input, blocks };
  });
}

export function queryWork(stage: Stage, settings: Settings, datasets: Datasets, speculable = true): QueryStageWork {
  const { tasks, inputs, sink } = stage;
  const code = encodeStage(stage, settings);
  const read = [...new Set(tasks.flatMap(splitsIn).flatMap(({ partitionOf }) => partitionOf?.dataset ?? []))];
  const shuffles = [...inputs.values()].flatMap((origin) => (origin.kind === 'shuffle' ? [origin.stage] : []));

  const holdersOf = ({ partitionOf, cacheKey }: Split) => {
    const reader = cacheKey === undefined ? undefined : datasets.lastReaderOf(cacheKey);
    if (reader !== undefined) return [placeOf(reader)];
    return (partitionOf && datasets.get(partitionOf.dataset)?.holders?.(partitionOf.partition)) ?? [];
  };
  return {
    replicas: tasks.map((reads) => commonest(splitsIn(reads).flatMap(({ replicas }) => replicas))),
    writesShuffle: sink.kind === 'shuffle',
    ...repeatability(
      stage,
      read.flatMap((dataset) => datasets.get(dataset) ?? []),
    ),
    speculable,
    parents: (cache) => [
      ...new Set([...shuffles, ...read.flatMap((dataset) => datasets.get(dataset)?.stagesBehind?.(cache) ?? [])]),
    ],
    holders: (task) => commonest(splitsIn(tasks[task]).flatMap(holdersOf)),
    describe: (task, locate) => ({ kind: 'query', code, inputs: inputsOf(stage, task, locate) }),
    outline: () => queryOutline(stage, datasets),
    ran(task, executor) {
      for (const { cacheKey } of splitsIn(tasks[task]))
        if (cacheKey !== undefined) datasets.noteReader(cacheKey, executor);
    },
  };
}
