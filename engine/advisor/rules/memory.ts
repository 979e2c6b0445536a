import type { Application, ApplicationState, StageState } from '../../events/state.ts';
import { byteSize } from '../../values/byte-size.ts';
import { many, MIB } from '../figures.ts';
import { type Remedy, resizing, type Rule, setting } from '../finding.ts';
import { bytesRead, eachStage, shufflingCall, slotsOf, titleOf } from '../stages.ts';
import { repartitioning } from './partitions.ts';

const LEAST_SPILLED_BYTES = 8 * MIB;
/** With less for each core, most of an executor's memory goes to Node and the kernel themselves. */
const CRAMPED_CORE_BYTES = 400 * MIB;
const ROOMY_CORE_MIB = 1024;
/** Records take several times the room in memory that they do in a compressed file. */
const GROWTH_IN_MEMORY = 8;

function isCramped({ master, executorMemoryBytes, executorCores }: Application): boolean {
  return master !== 'local' && executorMemoryBytes / executorCores < CRAMPED_CORE_BYTES;
}

function moreMemory(application: Application, neededBytes: number): Remedy {
  if (application.master === 'local') return { advice: 'Select fewer columns, or run it where there is more memory.' };
  const bytes = application.executorMemoryBytes + Math.max(application.executorMemoryBytes, neededBytes);
  return resizing(application, { mebibytes: Math.ceil(bytes / MIB / 256) * 256 });
}

function relief(stage: StageState, state: ApplicationState): Remedy {
  const { application } = state;
  const { tasks, counts, engine } = stage;
  const neededBytes = (GROWTH_IN_MEMORY * counts.spilledBytes) / tasks;
  const finer = Math.max(4, Math.ceil((4 * neededBytes * application.executorCores) / application.executorMemoryBytes));
  if (engine === 'rdd' && (shufflingCall(stage) ?? counts.shuffleReadBytes === 0))
    return repartitioning(stage, state, tasks * finer);

  // On one executor a query is not cut into tasks, and one task may be all that a stage can have.
  if (application.maxExecutors === 1 || tasks === 1) return moreMemory(application, neededBytes / 2);
  const count = Math.min(10_000, Math.max(tasks * finer, slotsOf(state)));
  if (counts.shuffleReadBytes === 0) return setting({ 'spark.default.parallelism': count });
  return setting({
    'spark.sql.shuffle.partitions': count,
    'spark.sql.adaptive.advisoryPartitionSizeInBytes': `${Math.ceil(bytesRead(stage) / count / MIB)}m`,
  });
}

export const spill: Rule = {
  name: 'spill',
  find: eachStage((stage, state) => {
    const { spilledBytes } = stage.counts;
    if (spilledBytes < LEAST_SPILLED_BYTES || isCramped(state.application)) return undefined;
    return {
      problem: `${titleOf(stage)} spilled ${byteSize(spilledBytes)} to disk, from ${many(stage.tasks, 'task')}.`,
      ...relief(stage, state),
    };
  }),
};

export const executorSize: Rule = {
  name: 'executor-size',
  find({ application, totals, jobs, stages }) {
    const { executorCores: cores, executorMemoryBytes: bytes } = application;
    const starved = [...jobs.values()].filter(({ failure }) => failure?.condition === 'UNABLE_TO_ACQUIRE_MEMORY');
    const { spilledBytes, taskMs } = totals.counts;
    const spills = isCramped(application) && spilledBytes >= LEAST_SPILLED_BYTES;
    if (!spills && starved.length === 0) return [];

    const cost = spills
      ? `tasks spilled ${byteSize(spilledBytes)}`
      : `${many(starved.length, 'job')} ran out of memory`;
    const spilling = [...stages.values()].filter(({ counts }) => counts.spilledBytes > 0).map(({ id }) => id);
    const found = {
      problem: `An executor has ${byteSize(bytes)} for ${many(cores, 'core')}, and ${cost}.`,
      ...(isCramped(application)
        ? resizing(application, { mebibytes: cores * ROOMY_CORE_MIB })
        : moreMemory(application, 0)),
      stages: spills ? spilling : starved.flatMap((job) => job.stages.slice(-1)),
      taskMs,
    };
    return [found];
  },
};
