/** How many executors there were, beside the work for them. */
import type { ApplicationState } from '../../events/state.ts';
import { many, percent, seconds } from '../figures.ts';
import { resizing, type Rule } from '../finding.ts';

const IDLE = { leastMs: 5 * 60_000, leastShare: 0.5 };
const FULL = { leastMs: 60_000, leastShare: 0.4, mostGrowth: 4, mostThrottledShare: 0.25 };

/** How many executors the busiest moment had work for. One task of a query can keep a whole executor busy. */
function executorsWanted({ load, application, executions }: ApplicationState): number {
  const tasks = load.reduce((most, { running, backlog }) => Math.max(most, running + backlog), 1);
  return executions.size > 0 ? tasks : Math.ceil(tasks / application.executorCores);
}

export const idleExecutors: Rule = {
  name: 'idle-executors',
  find(state) {
    const { application, usage } = state;
    const { executorMs, unwantedMs, peakExecutors } = usage;
    const wanted = executorsWanted(state);
    const spareMs = executorMs * (1 - wanted / peakExecutors);
    if (2 * wanted <= peakExecutors && spareMs >= IDLE.leastMs) {
      const problem = `The job held ${many(peakExecutors, 'executor')}, and never had work for more than ${wanted}.`;
      return [{ problem, ...resizing(application, { max: wanted }), stages: [], taskMs: spareMs }];
    }

    const waited = unwantedMs >= IDLE.leastMs && unwantedMs >= IDLE.leastShare * executorMs;
    if (!waited || application.master !== 'kubernetes') return [];
    const problem = `For ${percent(unwantedMs, executorMs)} of their time, executors waited while the driver had no task at all.`;
    const advice = 'Set spec.executors.min to 0 and spec.executors.idleTimeout to 10s.';
    return [{ problem, advice, stages: [], taskMs: unwantedMs }];
  },
};

export const executorsAtMaximum: Rule = {
  name: 'executors-at-maximum',
  find(state) {
    const { application, usage, totals } = state;
    const { maxExecutors, master } = application;
    const { saturatedMs, workingMs } = usage;
    if (master === 'local' || saturatedMs < Math.max(FULL.leastMs, FULL.leastShare * workingMs)) return [];

    // More executors would only share the same budget.
    const { throttledMs, taskMs } = totals.counts;
    const max = Math.min(executorsWanted(state), FULL.mostGrowth * maxExecutors);
    if (throttledMs > FULL.mostThrottledShare * taskMs || max <= maxExecutors) return [];
    const problem = `Tasks waited for ${seconds(saturatedMs)} while the job was at its maximum of ${many(maxExecutors, 'executor')}.`;
    return [{ problem, ...resizing(application, { max }), stages: [], taskMs }];
  },
};
