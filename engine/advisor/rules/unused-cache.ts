import { byteSize } from '../../values/byte-size.ts';
import { MIB } from '../figures.ts';
import type { Rule } from '../finding.ts';

const LEAST_CACHED_BYTES = 8 * MIB;

export const unusedCache: Rule = {
  name: 'unused-cache',
  find: ({ datasets, stages, application }) =>
    [...datasets.values()].flatMap(({ id, name, uses, peakBytes, unpersistedAt }) => {
      const isOver = (unpersistedAt ?? application.endedAt) !== undefined;
      if (!isOver || uses !== 1 || peakBytes < LEAST_CACHED_BYTES) return [];

      // One stage can read it more than once, as a cartesian product does.
      const filler = stages.values().find(({ operators }) => operators.some(({ dataset }) => dataset === id));
      if (!filler || filler.counts.cacheHits > 0) return [];
      return {
        problem: `${name} was cached, in ${byteSize(peakBytes)}, and never read again.`,
        advice: 'Take out its cache() or persist().',
        stages: [filler.id],
        taskMs: filler.counts.taskMs,
      };
    }),
};
