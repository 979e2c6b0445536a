import type { ApplicationState } from '../events/state.ts';
import type { Finding, Rule } from './finding.ts';
import { filterNotPushed, remoteReads, tombstones } from './rules/cassandra.ts';
import { executorsAtMaximum, idleExecutors } from './rules/executors.ts';
import { smallFiles } from './rules/files.ts';
import { executorSize, spill } from './rules/memory.ts';
import { skew, tooFewPartitions, tooManyPartitions } from './rules/partitions.ts';
import { recomputation } from './rules/recomputation.ts';
import { groupByKey, missedBroadcast } from './rules/shuffles.ts';
import { unusedCache } from './rules/unused-cache.ts';

export type { Finding };

export const rules: readonly Rule[] = [
  skew,
  spill,
  tooFewPartitions,
  tooManyPartitions,
  smallFiles,
  filterNotPushed,
  remoteReads,
  tombstones,
  missedBroadcast,
  recomputation,
  unusedCache,
  groupByKey,
  idleExecutors,
  executorSize,
  executorsAtMaximum,
];

const MOST_PER_RULE = 3;

const costliestFirst = (a: { taskMs: number }, b: { taskMs: number }) => b.taskMs - a.taskMs;

/** What the rules find in an application so far, costliest first. It reads the state and changes nothing. */
export function advise(state: ApplicationState): Finding[] {
  const findings = rules.flatMap(({ name: rule, find }) =>
    find(state)
      .sort(costliestFirst)
      .slice(0, MOST_PER_RULE)
      .map((found) => ({ rule, ...found })),
  );
  return findings.sort(costliestFirst);
}

/** For a terminal. Empty if there is nothing to say. */
export function adviceText(findings: readonly Pick<Finding, 'rule' | 'problem' | 'advice'>[]): string {
  const paragraphs = findings.map(({ rule, problem, advice }) => `Advice (${rule}): ${problem}\n  ${advice}\n`);
  // Names of tables and columns are the user's, and must not steer a terminal.
  return paragraphs.join('').replace(/[^\P{Cc}\n]/gu, ' ');
}
