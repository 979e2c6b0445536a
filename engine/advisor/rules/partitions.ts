/** How evenly, and how finely, a stage's work was divided. */
import { inputBytes } from '../../events/counts.ts';
import type { ApplicationState, StageState } from '../../events/state.ts';
import { byteSize } from '../../values/byte-size.ts';
import { many, MIB, sum } from '../figures.ts';
import { type Remedy, type Rule, setting } from '../finding.ts';
import { bytesRead, eachStage, has, settingsWith, shufflingCall, slotsOf, tablesOf, titleOf } from '../stages.ts';

const SKEW = { leastBytes: 16 * MIB, timesOthers: 5, timesFairShare: 1.5 };
const FEW = { leastTaskBytes: 32 * MIB };
const MANY = { leastTasks: 200, perSlot: 20, mostTaskBytes: 64 * 1024, mostTaskMs: 1000 };

const UNSPLITTABLE = 'Store the data in Parquet, or in more files: a compressed text file is read whole by one task.';

/** A query's task has all the cores of its executor, and an RDD's has one. */
function tasksAtOnce({ engine }: StageState, state: ApplicationState): number {
  return engine === 'sql' ? state.application.maxExecutors : slotsOf(state);
}

function splittingJoin(stage: StageState, state: ApplicationState, hotBytes: number): Remedy | undefined {
  const ENABLED = 'spark.sql.adaptive.skewJoin.enabled';
  const THRESHOLD = 'spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes';
  const conf = {
    ...(!settingsWith(state, stage, ENABLED).get(ENABLED) && { [ENABLED]: 'true' }),
    ...(settingsWith(state, stage, THRESHOLD).get(THRESHOLD) > hotBytes / 2 && {
      [THRESHOLD]: `${Math.floor(hotBytes / 4 / MIB)}m`,
    }),
  };
  return Object.keys(conf).length > 0 ? setting(conf, ', so that the join splits that partition') : undefined;
}

function spreading(stage: StageState, state: ApplicationState, hotBytes: number): Remedy {
  const { counts } = stage;
  if (counts.shuffleReadBytes < inputBytes(counts)) {
    if (counts.fileBytesRead > 0) return { advice: UNSPLITTABLE };
    return { advice: "Add a column, such as the day, to the table's partition key: one task reads a whole partition." };
  }

  const salting = `append a number from 0 to ${4 * slotsOf(state) - 1} to the key`;
  const call = shufflingCall(stage);
  if (call) return { advice: `One key has most of the records of ${call}. Use reduceByKey, or ${salting}.` };
  if (stage.operators.some(({ join }) => join?.method.startsWith('shuffled') && join.broadcastable.length > 0)) {
    const advice = `Join the hot key's rows by themselves with a BROADCAST hint, and UNION ALL them with the rest.`;
    return splittingJoin(stage, state, hotBytes) ?? { advice };
  }
  if (has(stage, /^Window/)) return { advice: "Add a column to the window's PARTITION BY, or filter its hot key out." };
  return { advice: `One key has most of the rows. Filter it out if it is NULL or a placeholder, or ${salting}.` };
}

export const skew: Rule = {
  name: 'skew',
  find: eachStage((stage, state) => {
    const done = stage.taskAttempts.filter(({ status }) => status === 'succeeded');
    const sizes = done.map((task) => task.inputBytes + task.shuffleReadBytes);
    const [total, largest] = [sum(sizes), sizes.reduce((a, b) => Math.max(a, b), 0)];
    if (sizes.length < 2 || largest < SKEW.leastBytes) return undefined;

    // A large task delays nothing while the other slots have as much to do.
    const others = (total - largest) / (sizes.length - 1);
    const fairShare = total / tasksAtOnce(stage, state);
    if (largest < SKEW.timesOthers * others || largest < SKEW.timesFairShare * fairShare) return undefined;
    return {
      problem: `${titleOf(stage)} waited for one task that read ${byteSize(largest)}, while the others read ${byteSize(others)} each.`,
      ...spreading(stage, state, largest),
    };
  }),
};

/** Advice to give a stage that reads a shuffle this many partitions. */
export function repartitioning(stage: StageState, state: ApplicationState, count: number): Remedy {
  const call = shufflingCall(stage);
  if (call) return { advice: `Give ${call} ${many(count, 'partition')}.` };
  if (stage.engine === 'rdd') return { advice: `Give the RDD that it starts from ${many(count, 'partition')}.` };

  const KEY = 'spark.sql.shuffle.partitions';
  const chosen = settingsWith(state, stage, KEY);
  if (chosen.isSet(KEY) && chosen.get(KEY) === stage.tasks) return setting({ [KEY]: count });
  return { advice: `Ask for ${many(count, 'partition')} in the repartition, coalesce or hint before it.` };
}

function widening(stage: StageState, state: ApplicationState): Remedy {
  const count = 2 * slotsOf(state);
  const { counts, operators } = stage;
  if (operators.some(({ name, details }) => name === 'Window' && !details.includes('PARTITION BY')))
    return { advice: 'Give the window a PARTITION BY: without one, all its rows go to one task.' };
  if (counts.shuffleReadBytes >= inputBytes(counts)) return repartitioning(stage, state, count);

  if (tablesOf(stage, 'cassandra').length > 0)
    return setting({ 'spark.cassandra.input.split.count': count }, ', and take out any coalesce');
  return { advice: `Take out any coalesce. ${UNSPLITTABLE}` };
}

export const tooFewPartitions: Rule = {
  name: 'too-few-partitions',
  find: eachStage((stage, state) => {
    const [bytes, room] = [Math.max(bytesRead(stage), stage.counts.shuffleWriteBytes), tasksAtOnce(stage, state)];
    if (stage.tasks === 0 || 2 * stage.tasks > room || bytes / stage.tasks < FEW.leastTaskBytes) return undefined;
    return {
      problem: `${titleOf(stage)} had ${many(stage.tasks, 'task')} for ${byteSize(bytes)}, with room for ${room} at once.`,
      ...widening(stage, state),
    };
  }),
};

export const tooManyPartitions: Rule = {
  name: 'too-many-partitions',
  find: eachStage((stage, state) => {
    const { tasks, counts } = stage;
    const bytes = Math.max(bytesRead(stage), counts.shuffleWriteBytes);
    if (tasks < Math.max(MANY.leastTasks, MANY.perSlot * slotsOf(state)) || counts.filesRead > 0) return undefined;
    if (bytes === 0 || bytes / tasks > MANY.mostTaskBytes || counts.taskMs / tasks > MANY.mostTaskMs) return undefined;

    const count = Math.max(2 * slotsOf(state), Math.ceil(bytes / (64 * MIB)));
    const scansRing = tablesOf(stage, 'cassandra').length > 0 && counts.shuffleReadBytes === 0;
    return {
      problem: `${titleOf(stage)} had ${many(tasks, 'task')} of ${byteSize(bytes / tasks)} each.`,
      ...(scansRing ? setting({ 'spark.cassandra.input.split.count': count }) : repartitioning(stage, state, count)),
    };
  }),
};
