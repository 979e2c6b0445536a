import type { Bar, Timeline } from '../views/timeline.ts';
import { along, horizontalAxis, type Span, units } from './axes.ts';
import { card, legend, link, note, nothing } from './blocks.ts';
import { clipped, count, counted, duration } from './format.ts';
import { type Content, type Html, html, seriesTone } from './html.ts';
import type { Place } from './place.ts';

type Executor = Timeline['executors']['rows'][number];

const [GAP, LABEL_HEIGHT] = [10, 30];

/** In percent of the width. */
const THINNEST_BAR = 0.15;

/** The least that has room for a name: percent of the width, and pixels. */
const NAMED_BAR = { width: 7, height: 16 };

function laneHeight({ slots }: Executor): number {
  return Math.max(2, Math.min(slots === 1 ? LABEL_HEIGHT : 18, Math.floor(128 / slots)));
}

function heightOf(executor: Executor): number {
  return Math.max(LABEL_HEIGHT, executor.slots * laneHeight(executor));
}

function across(window: Span, from: number, to: number): Html {
  const [left, right] = [Math.max(0, along(window, from)), Math.min(100, along(window, to))];
  return html`x="${left}%" width="${Math.max(THINNEST_BAR, right - left).toFixed(3)}%"`;
}

function titleOf({ stage, task, status, tasks, from, to }: Bar): string {
  const what =
    tasks === 1 ? `Stage ${stage}, task ${task}: ${status}` : `${count(tasks)} short tasks from stage ${stage}`;
  return `${what}, ${duration(to - from)}`;
}

function band(executor: Executor, top: number, window: Timeline, { base }: Place): Html {
  const { id, node, addedAt = window.from, removedAt = window.to, bars } = executor;
  const [lane, height] = [laneHeight(executor), heightOf(executor)];

  // The tables of tasks are the way in by keyboard: thousands of bars would be a trap.
  const drawn = (bar: Bar) =>
    html`<a href="${base}/stages/${bar.stage}" tabindex="-1"
      ><rect
        class="task ${bar.tasks > 1 && bar.status !== 'failed' ? 'merged' : bar.status} ${bar.status === 'failed' ? 'bad' : seriesTone(bar.stage)}"
        ${across(window, bar.from, bar.to)}
        y="${top + bar.slot * lane}"
        height="${lane}"
        ><title>${titleOf(bar)}</title></rect
      ></a
    >`;

  const named = ({ stage, task, tasks, slot, from, to }: Bar) => {
    const name = window.stages.length !== 1 ? `Stage ${stage}` : tasks === 1 ? `Task ${task}` : counted(tasks, 'task');
    const [left, right] = [Math.max(0, along(window, from)), Math.min(100, along(window, to))];
    const y = top + (slot + 0.5) * lane;
    const fits = lane >= NAMED_BAR.height && right - left >= NAMED_BAR.width;
    return (
      fits &&
      html`<text class="in-bar ${tasks > 1 && 'merged-name'}" x="${left}%" dx="6" y="${y}" dy="3.5">${name}</text>`
    );
  };

  return html`<rect class="life" ${across(window, addedAt, removedAt)} y="${top}" height="${height}" />
    <text class="name" x="-12" y="${top + 12}" text-anchor="end">${clipped(`Executor ${id}`, 18)}</text>
    <text class="tick" x="-12" y="${top + 26}" text-anchor="end">${clipped(node ?? '', 18)}</text>
    ${bars.toSorted((a, b) => Number(a.status === 'failed') - Number(b.status === 'failed')).map(drawn)}
    ${bars.map(named)}`;
}

export function timelineChart(timeline: Timeline, place: Place): Html {
  const { rows } = timeline.executors;
  if (rows.length === 0) return nothing('No task ran in this time.');

  let bottom = 0;
  const bands = rows.map((executor) => {
    const top = bottom;
    bottom += heightOf(executor) + GAP;
    return band(executor, top, timeline, place);
  });

  const sinceStart = { from: timeline.from - place.life.from, to: timeline.to - place.life.from };
  return html`<div class="chart timeline">
    <svg role="img" aria-label="Tasks over time on ${counted(rows.length, 'executor')}" height="${bottom - GAP + 4}">
      ${horizontalAxis(sinceStart, units.time, 7)} ${bands}
    </svg>
  </div>`;
}

export function timelineLegend({ stages, executors }: Timeline): Html {
  const anyFailed = executors.rows.some(({ bars }) => bars.some(({ status }) => status === 'failed'));
  return legend([...stages.map((id) => [seriesTone(id), `Stage ${id}`] as const), anyFailed && ['bad', 'Failed']]);
}

/** A timeline within another page. `filter` is the query that gives the same one on its own page. */
export function timelineCard(timeline: Timeline, place: Place, filter = ''): Content {
  const { rows, total } = timeline.executors;
  const more = total > rows.length && note(`These are ${rows.length} of ${counted(total, 'executor')}.`);
  const aside = html`<div class="aside">
    ${timelineLegend(timeline)} ${link(`${place.base}/timeline${filter}`, 'Zoom')}
  </div>`;
  return card('Task timeline', [timelineChart(timeline, place), more], aside);
}
