import { findingsOf } from './advice.ts';
import { jobRow } from './jobs.ts';
import { applicationRow, type Subject } from './subject.ts';
import { timelineOf } from './timeline.ts';

const JOBS_SHOWN = 5;

export function overviewView(subject: Subject) {
  const { application, totals, usage, jobs, stages } = subject.state;
  const latestFirst = [...jobs.values()].reverse();
  const shown = [...new Set([...latestFirst.filter(({ status }) => status === 'running'), ...latestFirst])];

  return {
    ...applicationRow(subject, application),
    problems: subject.problems,
    findings: findingsOf(subject),
    totals,
    usage,
    timeline: timelineOf(subject, stages.values(), { from: application.startedAt, to: subject.now }),
    latestJobs: shown.slice(0, JOBS_SHOWN).map((job) => jobRow(subject, job)),
  };
}
