import { card, failure, figures, heading, link, nothing } from '../parts/blocks.ts';
import { bytes, clipped, count, counted, duration } from '../parts/format.ts';
import { graph, type GraphNode } from '../parts/graph.ts';
import { type Content, html, seriesTone } from '../parts/html.ts';
import type { Place } from '../parts/place.ts';
import { amount, type Column, pagedTable } from '../parts/table.ts';
import { timelineCard } from '../parts/timeline.ts';
import * as work from '../parts/work.ts';
import type { JobRow, jobsView, jobView } from '../views/jobs.ts';
import { leadingFindings } from './advice.ts';
import { stageTable } from './stages.ts';

type JobView = ReturnType<typeof jobView>;

const OPERATORS_SHOWN = 7;

export function jobColumns(place: Place): Column<JobRow, 'id' | 'duration' | 'input' | 'shuffleWrite' | 'spill'>[] {
  return [
    ...work.namingColumns<JobRow>('Job', `${place.base}/jobs`, ({ description }) => description),
    work.statusColumn,
    work.startedColumn(place),
    work.durationColumn,
    amount('Stages', ({ stageCount }) => stageCount, count),
    work.progressColumn,
    work.sizeColumns.input,
    work.sizeColumns.shuffleWrite,
    work.sizeColumns.spill,
  ];
}

export function jobsPage({ jobs, dropped }: ReturnType<typeof jobsView>, place: Place): Content {
  const list =
    jobs.total > 0 ? pagedTable('Jobs', jobs, place.query, jobColumns(place)) : nothing('No job has run yet.');
  return [
    heading('Jobs', 'One for each action'),
    card(counted(jobs.total, 'job'), list),
    work.droppedNote(dropped, 'job', 'spark.ui.retainedJobs'),
  ];
}

/** Operators are listed as the rows pass through them. */
function stageNode(stage: JobView['dag'][number], { base }: Place): GraphNode {
  const { id, isSkipped, status, operators, finishedTasks, tasks, durationMs } = stage;
  const steps = operators.filter((name, index) => name !== operators[index - 1]).reverse();
  if (steps.length > OPERATORS_SHOWN) {
    const hidden = steps.length - OPERATORS_SHOWN + 1;
    steps.splice(OPERATORS_SHOWN - 3, hidden, `… ${hidden} more`);
  }

  const progress = `${count(finishedTasks)} / ${counted(tasks, 'task')} · ${duration(durationMs)}`;
  return {
    id: String(id),
    title: `Stage ${id}`,
    tag: isSkipped ? 'skipped' : status,
    tone: isSkipped ? 'quiet' : status === 'failed' ? 'bad' : seriesTone(id),
    href: `${base}/stages/${id}`,
    lines: [
      ...steps.map((text) => ({ text, style: 'code' as const })),
      { text: isSkipped ? 'An earlier job made its output' : progress },
    ],
  };
}

function dag({ dag: stages }: JobView, place: Place): Content {
  const written = new Map(stages.map(({ id, counts }) => [id, counts.shuffleWriteBytes]));
  const edges = stages.flatMap(({ id, parents }) =>
    parents.map((parent) => ({ from: String(parent), to: String(id), label: bytes(written.get(parent) ?? 0) })),
  );
  return graph(
    'Stages, and the shuffles between them',
    'LR',
    stages.map((stage) => stageNode(stage, place)),
    edges,
  );
}

export function jobPage(job: JobView, place: Place): Content {
  const { id, status, execution, group, pool } = job;
  return [
    heading(
      `Job ${id}`,
      work.statusBadge(status),
      execution !== undefined && link(`${place.base}/sql/${execution}`, `Query ${execution}`),
      group !== undefined && html`<span>Group ${group}</span>`,
      pool !== undefined && html`<span>Pool ${pool}</span>`,
    ),
    html`<p class="description">${clipped(job.description, 400)}</p>`,
    failure(job.failure?.message),
    figures([
      { label: 'Duration', value: duration(job.durationMs), detail: `${duration(job.counts.taskMs)} in tasks` },
      work.tasksFigure(job.attempts),
      ...work.sizeFigures(job.counts),
    ]),
    leadingFindings(job.findings, place),
    card('Stage graph', dag(job, place)),
    timelineCard(job.timeline, place, `?job=${id}`),
    card('Stages', stageTable(job.stages, place)),
  ];
}
