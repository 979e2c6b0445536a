import { units } from '../parts/axes.ts';
import { badge, card, figures, heading, link, nothing, sideBySide } from '../parts/blocks.ts';
import { histogram } from '../parts/charts.ts';
import { bytes, clipped, count, counted, duration, times } from '../parts/format.ts';
import { type Content, html } from '../parts/html.ts';
import type { Place } from '../parts/place.ts';
import { amount, changed, pagedTable, table } from '../parts/table.ts';
import { timelineCard } from '../parts/timeline.ts';
import * as work from '../parts/work.ts';
import { isFarOut } from '../views/distribution.ts';
import { type Measure, type stageView, TASK_STATUSES } from '../views/stage.ts';
import { leadingFindings } from './advice.ts';

type StageView = ReturnType<typeof stageView>;
type Spread = StageView['distributions'][number];
type Task = StageView['taskAttempts']['rows'][number];

const measures: Record<Measure, { title: string; unit: keyof typeof units; of: (task: Task) => number }> = {
  duration: { title: 'Task time', unit: 'time', of: (task) => task.durationMs },
  input: { title: 'Input', unit: 'bytes', of: (task) => task.inputBytes },
  shuffleRead: { title: 'Shuffle read', unit: 'bytes', of: (task) => task.shuffleReadBytes },
  shuffleWrite: { title: 'Shuffle write', unit: 'bytes', of: (task) => task.shuffleWriteBytes },
  outputRows: { title: 'Rows out', unit: 'count', of: (task) => task.outputRows },
  spill: { title: 'Spill', unit: 'bytes', of: (task) => task.spilledBytes },
  throttled: { title: 'Throttled', unit: 'time', of: (task) => task.throttledMs },
};

const HISTOGRAMS = 3;

function skewBadge({ measure, median, max }: Spread): Content {
  const text = median > 0 ? `largest is ${times(max / median)} the median` : 'most tasks have none';
  return badge(text, isFarOut(measures[measure].unit, median, max) ? 'warn' : 'quiet');
}

function spreads({ distributions }: StageView): Content {
  if (distributions.length === 0) return undefined;
  const chart = (spread: Spread) => {
    const { title, unit } = measures[spread.measure];
    return card(title, histogram(`Tasks by ${title.toLowerCase()}`, spread, unit), skewBadge(spread));
  };

  const quantiles = { min: 'Least', p25: '25%', median: 'Median', p75: '75%', p95: '95%', max: 'Most', total: 'Total' };
  const columns = (Object.keys(quantiles) as (keyof typeof quantiles)[]).map((key) => ({
    title: quantiles[key],
    kind: 'number' as const,
    cell: (spread: Spread) => units[measures[spread.measure].unit].format(spread[key]),
  }));

  return [
    sideBySide(distributions.filter((spread, index) => spread.count > 1 && index < HISTOGRAMS).map(chart)),
    card(
      'Tasks that succeeded',
      table('Quantiles', distributions, [
        { title: 'Measure', cell: ({ measure }) => measures[measure].title },
        ...columns,
        { title: 'Skew', kind: 'number', cell: skewBadge },
      ]),
    ),
  ];
}

function executorTable({ executors }: StageView): Content {
  return table('Executors', executors, [
    { title: 'Executor', cell: ({ executor }) => executor },
    { title: 'Node', cell: ({ node }) => node },
    amount('Done', ({ succeeded }) => succeeded, count),
    amount('Failed', ({ failed }) => failed, count),
    amount('Time', ({ taskMs }) => taskMs, duration),
    amount('Longest', ({ longestTaskMs }) => longestTaskMs, duration),
    amount('Read', ({ readBytes }) => readBytes, bytes),
    amount('Spill', ({ spilledBytes }) => spilledBytes, bytes),
  ]);
}

function operatorTable({ operators }: StageView, { base }: Place): Content {
  return table('Operators', operators.toReversed(), [
    { title: 'Operator', cell: ({ name }) => name },
    {
      title: 'Details',
      kind: 'wide',
      cell: ({ details, fromStage, level }) => [
        fromStage !== undefined && link(`${base}/stages/${fromStage}`, `From stage ${fromStage}`),
        html` <code>${clipped(details, 300)}</code> `,
        level !== undefined && badge(level, 'quiet'),
      ],
    },
  ]);
}

function statusFilter({ attempts }: StageView, { query }: Place): Content {
  const choice = (status: string | undefined, text: string) => {
    const href = `${changed(query, { status, page: undefined })}#rows`;
    return html`<a class="button" href="${href}" aria-current="${String((query.get('status') ?? undefined) === status)}"
      >${text}</a
    >`;
  };
  const present = TASK_STATUSES.filter((status) => attempts[status] > 0);
  return html`<div class="controls">
    ${choice(undefined, 'All')} ${present.map((status) => choice(status, `${count(attempts[status])} ${status}`))}
  </div>`;
}

function taskTable({ taskAttempts, distributions }: StageView, place: Place): Content {
  if (taskAttempts.total === 0) return nothing('There are no such tasks.');
  const shown = new Set<Measure>(['duration', ...distributions.map(({ measure }) => measure)]);
  const columns = [...shown].map((measure) => {
    const { title, of, unit } = measures[measure];
    return amount(title, of, units[unit].format, measure);
  });

  return pagedTable('Tasks', taskAttempts, place.query, [
    { title: 'Task', sort: 'task', cell: ({ task }) => task },
    { title: 'Attempt', cell: ({ attemptNumber }) => attemptNumber + 1 },
    work.statusColumn,
    { title: 'Executor', cell: ({ executor }) => executor },
    { ...work.startedColumn(place), sort: 'started' },
    ...columns,
    taskAttempts.rows.some(({ failure }) => failure) && {
      title: 'Error',
      kind: 'wide',
      cell: ({ failure }) => failure?.message,
    },
  ]);
}

export function stagePage(stage: StageView, place: Place): Content {
  const { id, job, counts } = stage;
  return [
    heading(
      `Stage ${id}`,
      work.statusBadge(stage.status),
      job !== undefined && link(`${place.base}/jobs/${job}`, `Job ${job}`),
    ),
    html`<p class="description">${clipped(stage.name, 400)}</p>`,
    figures([
      { label: 'Duration', value: duration(stage.durationMs), detail: `${duration(counts.taskMs)} in tasks` },
      {
        ...work.tasksFigure(stage.attempts),
        label: `Done of ${counted(stage.tasks, 'task')}`,
        value: count(stage.finishedTasks),
      },
      counts.shuffleReadBytes > 0 && { label: 'Shuffle read', value: bytes(counts.shuffleReadBytes) },
      ...work.sizeFigures(counts),
    ]),
    leadingFindings(stage.findings, place),
    stage.adaptations.map((text) => html`<p class="notice accent"><strong>Adapted:</strong> ${text}</p>`),
    spreads(stage),
    timelineCard(stage.timeline, place, `?stage=${id}`),
    sideBySide(card('Operators', operatorTable(stage, place)), card('Busiest executors', executorTable(stage))),
    card('Tasks', taskTable(stage, place), statusFilter(stage, place)),
    work.droppedNote(stage.droppedAttempts, 'attempt', 'spark.ui.retainedTasks'),
  ];
}
