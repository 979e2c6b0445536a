/** Shuffles that need not have been, or need not have been so large. */
import { byteSize } from '../../values/byte-size.ts';
import { many, MIB } from '../figures.ts';
import { type Rule, setting } from '../finding.ts';
import { eachStage, textOf, titleOf } from '../stages.ts';

const BROADCAST = { mostBytes: 64 * MIB, mostOfMemory: 1 / 16, leastSavedBytes: 16 * MIB, leastRatio: 4 };
const LEAST_GROUPED_RECORDS = 100_000;

export const missedBroadcast: Rule = {
  name: 'missed-broadcast',
  find: eachStage((stage, { stages, application }) => {
    const { operators } = stage;
    const room = Math.min(BROADCAST.mostBytes, BROADCAST.mostOfMemory * application.executorMemoryBytes);

    for (const { join, children } of operators) {
      if (!join?.method.startsWith('shuffled')) continue;
      const sides = children.map((child) => stages.get(operators[child]?.fromStage ?? -1));
      for (const index of join.broadcastable) {
        const [small, large] = [sides[index], sides[1 - index]];
        if (!small || !large) continue;

        // Every executor fetches the whole of a broadcast.
        const [bytes, saved] = [small.counts.shuffleWriteBytes, large.counts.shuffleWriteBytes];
        const worth = Math.max(BROADCAST.leastSavedBytes, BROADCAST.leastRatio * bytes * application.maxExecutors);
        if (bytes > room || saved < worth) continue;

        const conf = { 'spark.sql.autoBroadcastJoinThreshold': `${Math.ceil((1.5 * bytes) / MIB)}m` };
        return {
          problem: `${titleOf(stage)} had ${byteSize(saved)} shuffled to join it with ${byteSize(bytes)} from stage ${small.id} (${small.name}).`,
          ...setting(conf, ' and take out any hint, or give the small side a BROADCAST hint'),
        };
      }
    }
    return undefined;
  }),
};

export const groupByKey: Rule = {
  name: 'group-by-key',
  find: eachStage(({ operators }, { stages }) => {
    for (const folding of operators.filter(({ folds }) => folds)) {
      // It is two operators: one that groups, over one that reads the shuffle.
      const grouping = operators[folding.children[0] ?? -1];
      const writer = stages.get(operators[grouping?.children[0] ?? -1]?.fromStage ?? -1);
      if (grouping?.name !== 'groupByKey' || grouping.level !== undefined || !writer) continue;

      const { shuffleWriteRows, shuffleWriteBytes } = writer.counts;
      if (shuffleWriteRows < LEAST_GROUPED_RECORDS) continue;
      return {
        problem: `${textOf(grouping)} shuffled ${many(shuffleWriteRows, 'record')}, ${byteSize(shuffleWriteBytes)}, for ${textOf(folding)} to reduce each group to one value.`,
        advice: 'Use reduceByKey or aggregateByKey in place of the two: they combine values before the shuffle.',
      };
    }
    return undefined;
  }),
};
