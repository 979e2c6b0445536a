import { card, heading, link, note } from '../parts/blocks.ts';
import { duration } from '../parts/format.ts';
import { type Content, html } from '../parts/html.ts';
import type { Place } from '../parts/place.ts';
import { changed, pager } from '../parts/table.ts';
import { timelineChart, timelineLegend } from '../parts/timeline.ts';
import { droppedNote } from '../parts/work.ts';
import type { timelineView } from '../views/timeline.ts';

type TimelineView = ReturnType<typeof timelineView>;

const SHORTEST_WINDOW_MS = 10;

function zoomControls({ from, to, whole }: TimelineView, { query, life }: Place): Content {
  const control = (text: string, key: string, scale: number, shift: number) => {
    const width = Math.min(whole.to - whole.from, Math.max(SHORTEST_WINDOW_MS, Math.round((to - from) * scale)));
    const wanted = Math.round((from + to) / 2 + shift * (to - from) - width / 2);
    const start = Math.max(whole.from, Math.min(wanted, whole.to - width)) - life.from;
    const href = changed(query, { from: start, to: start + width, page: undefined });
    return html`<a class="button" href="${href}" aria-keyshortcuts="${key}">${text} <kbd>${key}</kbd></a>`;
  };

  return html`<div class="controls">
    ${[control('Earlier', ',', 1, -0.5), control('Later', '.', 1, 0.5)]}
    ${[control('Zoom in', '+', 0.5, 0), control('Zoom out', '-', 2, 0)]}
    <a class="button" href="${changed(query, { from: undefined, to: undefined })}">All</a>
  </div>`;
}

export function timelinePage(timeline: TimelineView, place: Place): Content {
  const { job, stage, from, to, executors } = timeline;
  return [
    heading(
      'Timeline',
      job !== undefined && link(`${place.base}/jobs/${job}`, `Job ${job}`),
      stage !== undefined && link(`${place.base}/stages/${stage}`, `Stage ${stage}`),
      html`<span>A row for each slot of each executor</span>`,
    ),
    card(
      `${duration(to - from)} of tasks`,
      [
        timelineChart(timeline, place),
        html`<div class="below">${timelineLegend(timeline)}</div>`,
        note(
          'A colour is a stage. Tasks too short to see are drawn as one pale bar. Shading shows when an executor was there.',
        ),
        pager(executors, place.query),
      ],
      zoomControls(timeline, place),
    ),
    droppedNote(timeline.droppedAttempts, 'attempt', 'spark.ui.retainedTasks'),
  ];
}
