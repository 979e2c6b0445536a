import type { LoadSample } from '../../events/state.ts';
import { units } from '../parts/axes.ts';
import { badge, card, figures, heading, legend, meter, nothing } from '../parts/blocks.ts';
import { stepChart } from '../parts/charts.ts';
import { bytes, count, counted, duration, percent } from '../parts/format.ts';
import { type Content, html } from '../parts/html.ts';
import type { Place } from '../parts/place.ts';
import { amount, pagedTable } from '../parts/table.ts';
import * as work from '../parts/work.ts';
import type { executorsView } from '../views/executors.ts';

type ExecutorsView = ReturnType<typeof executorsView>;
type Row = ExecutorsView['executors']['rows'][number];

/** Two charts on one time axis: a backlog of thousands would flatten a handful of executors. */
function loadCharts({ load, maxExecutors }: ExecutorsView, { life }: Place): Content {
  const span = { from: 0, to: life.to - life.from };
  const over = (value: (sample: LoadSample) => number) =>
    load.map((sample) => [Math.min(span.to, sample.at - life.from), value(sample)] as const);

  const tasks = stepChart('Waiting and running tasks over time', span, units.count, [
    { tone: 'warn', style: 'area', points: over(({ backlog }) => backlog) },
    { tone: 'accent', style: 'line', points: over(({ running }) => running) },
  ]);
  const executors = stepChart(
    'Executors over time',
    span,
    units.count,
    [
      { tone: 'quiet', style: 'dashed', points: [[0, maxExecutors]] },
      { tone: 'local', style: 'area', points: over((sample) => sample.executors) },
    ],
    100,
  );

  const names = legend([
    ['warn', 'Backlog'],
    ['accent', 'Running tasks'],
    ['local', 'Executors'],
    ['quiet', 'Most allowed'],
  ]);
  return card('Executors against the backlog', [tasks, executors], names);
}

function busyMeter({ counts, cores, lifeMs }: Row): Content {
  const share = Math.min(1, counts.taskMs / (cores * lifeMs || 1));
  return meter([['accent', share]], 1, percent(share));
}

function executorTable({ executors }: ExecutorsView, { query, life }: Place): Content {
  if (executors.total === 0) return nothing('No executor has registered yet.');
  return pagedTable('Executors', executors, query, [
    { title: 'Executor', cell: ({ id }) => id },
    {
      title: 'Node',
      kind: 'wide',
      cell: ({ node, status, reason }) => [node, status === 'lost' && html`<p class="note">${reason}</p>`],
    },
    work.statusColumn,
    amount(
      'Added',
      ({ addedAt }) => addedAt,
      (at) => `+${duration(at - life.from)}`,
      'added',
    ),
    amount('Lived', ({ lifeMs }) => lifeMs, duration, 'life'),
    { title: 'Busy', cell: busyMeter },
    {
      title: 'Tasks',
      kind: 'number',
      sort: 'tasks',
      cell: ({ attempts: { failed, succeeded } }) => [
        failed > 0 && badge(`${count(failed)} failed`, 'bad'),
        ` ${count(succeeded)}`,
      ],
    },
    ...Object.values(work.sizeColumns),
  ]);
}

export function executorsPage(view: ExecutorsView, place: Place): Content {
  const { usage, load, maxExecutors, executorCores, executorMemoryBytes } = view;
  const { executors = 0, backlog = 0, running = 0 } = load.at(-1) ?? {};
  return [
    heading('Executors', `Each has ${counted(executorCores, 'core')} and ${bytes(executorMemoryBytes)}`),
    figures([
      {
        label: 'Executors',
        value: count(executors),
        detail: `${usage.peakExecutors} at the peak, of ${maxExecutors} allowed`,
      },
      { label: 'Backlog', value: count(backlog), detail: `${counted(running, 'task')} running` },
      {
        label: 'Slots busy',
        value: percent(usage.busySlotMs / (usage.slotMs || 1)),
        detail: `of ${duration(usage.slotMs)} of slots`,
      },
      { label: 'Held at the maximum', value: duration(usage.saturatedMs), detail: 'all slots busy, and tasks waiting' },
    ]),
    loadCharts(view, place),
    card('Every executor', executorTable(view, place)),
    work.droppedNote(view.dropped, 'executor', 'spark.ui.retainedDeadExecutors'),
  ];
}
