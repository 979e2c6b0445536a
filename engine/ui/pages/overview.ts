import { card, failure, figures, heading, link, nothing } from '../parts/blocks.ts';
import { count, counted, duration, instant } from '../parts/format.ts';
import { type Content, html } from '../parts/html.ts';
import type { Place } from '../parts/place.ts';
import { table } from '../parts/table.ts';
import { timelineCard } from '../parts/timeline.ts';
import { sizeFigures, tasksFigure } from '../parts/work.ts';
import type { overviewView } from '../views/overview.ts';
import { leadingFindings } from './advice.ts';
import { jobColumns } from './jobs.ts';

export function overviewPage(view: ReturnType<typeof overviewView>, place: Place): Content {
  const { totals, usage, latestJobs } = view;
  const { running, succeeded, failed, cancelled } = totals.jobs;
  const jobs = latestJobs.length > 0 ? table('Jobs', latestJobs, jobColumns(place)) : nothing('No job has run yet.');

  return [
    heading('Overview', html`<span>${view.id} · ${view.master} · started ${instant(view.startedAt)}</span>`),
    failure(view.failure?.message),
    figures([
      {
        label: 'Duration',
        value: duration(view.durationMs),
        detail: `${counted(usage.peakExecutors, 'executor')} at the peak`,
      },
      {
        label: 'Jobs',
        value: count(running + succeeded + failed + cancelled),
        detail: failed > 0 ? `${count(failed)} failed` : 'none failed',
      },
      tasksFigure(totals.attempts),
      ...sizeFigures(totals.counts).filter((figure) => figure && figure.label !== 'Rows out'),
    ]),
    leadingFindings(view.findings, place),
    timelineCard(view.timeline, place),
    card('Latest jobs', jobs, link(`${place.base}/jobs`, 'All jobs')),
  ];
}
