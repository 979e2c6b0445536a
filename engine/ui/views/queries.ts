import { addCounts, noCounts } from '../../events/counts.ts';
import { planOf } from '../../events/plan.ts';
import type { ExecutionState } from '../../events/state.ts';
import { found } from '../refusal.ts';
import { findingsAbout } from './advice.ts';
import { pageOf } from './paging.ts';
import { durationOf, statusOf, type Subject } from './subject.ts';

function queryRow(subject: Subject, execution: ExecutionState) {
  const { id, description, planningMs, startedAt, endedAt, failure, jobs } = execution;
  const counts = noCounts();
  for (const job of jobs) addCounts(counts, subject.state.jobs.get(job)?.counts ?? {});

  const [status, durationMs] = [statusOf(subject, execution.status), durationOf(subject, execution)];
  return { id, description, status, startedAt, endedAt, durationMs, planningMs, failure, jobs, counts };
}

export function queriesView(subject: Subject, query: URLSearchParams) {
  const queries = pageOf(subject.state.executions.values(), query, {
    keys: {
      id: ({ id }) => id,
      duration: (execution) => durationOf(subject, execution),
      planning: ({ planningMs }) => planningMs,
    },
    sort: 'id',
    order: 'desc',
    row: (execution) => queryRow(subject, execution),
  });
  return { queries, dropped: subject.state.dropped.executions };
}

export function queryView(subject: Subject, _query: URLSearchParams, id: number) {
  const execution = found(subject.state.executions.get(id), `query ${id}`);
  const plan = planOf(subject.state, execution);
  const stages = plan.map(({ stage }) => stage);
  return { ...queryRow(subject, execution), sql: execution.sql, findings: findingsAbout(subject, stages), plan };
}
