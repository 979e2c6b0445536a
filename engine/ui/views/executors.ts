import { inputBytes } from '../../events/counts.ts';
import type { ExecutorState } from '../../events/state.ts';
import { pageOf } from './paging.ts';
import { durationOf, statusOf, type Subject } from './subject.ts';

export function executorsView(subject: Subject, query: URLSearchParams) {
  const { executors: all, application, load, usage, dropped } = subject.state;
  const lifeMs = ({ addedAt, removedAt }: ExecutorState) =>
    durationOf(subject, { startedAt: addedAt, endedAt: removedAt });

  const executors = pageOf(all.values(), query, {
    keys: {
      added: ({ addedAt }) => addedAt,
      life: lifeMs,
      tasks: ({ attempts }) => attempts.succeeded,
      input: ({ counts }) => inputBytes(counts),
      shuffleRead: ({ counts }) => counts.shuffleReadBytes,
      shuffleWrite: ({ counts }) => counts.shuffleWriteBytes,
      spill: ({ counts }) => counts.spilledBytes,
    },
    sort: 'added',
    order: 'asc',
    row: (executor) => ({ ...executor, status: statusOf(subject, executor.status), lifeMs: lifeMs(executor) }),
  });

  const { maxExecutors, executorCores, executorMemoryBytes } = application;
  return { maxExecutors, executorCores, executorMemoryBytes, usage, load, executors, dropped: dropped.deadExecutors };
}
