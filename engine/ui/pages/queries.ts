import { inputBytes } from '../../events/counts.ts';
import type { PlanNode } from '../../events/plan.ts';
import { card, failure, figures, heading, link, note, nothing } from '../parts/blocks.ts';
import { bytes, count, counted, duration, wrapped } from '../parts/format.ts';
import { graph, type GraphLine, type GraphNode, LONGEST_LINE } from '../parts/graph.ts';
import { type Content, html, seriesTone } from '../parts/html.ts';
import type { Place } from '../parts/place.ts';
import { amount, pagedTable, table } from '../parts/table.ts';
import * as work from '../parts/work.ts';
import type { queriesView, queryView } from '../views/queries.ts';
import { leadingFindings } from './advice.ts';

type QueriesView = ReturnType<typeof queriesView>;
type Row = QueriesView['queries']['rows'][number];

const jobLinks = (jobs: readonly number[], { base }: Place) =>
  jobs.map((id) => [link(`${base}/jobs/${id}`, `Job ${id}`), ' ']);

export function queriesPage({ queries, dropped }: QueriesView, place: Place): Content {
  const list = pagedTable('Queries', queries, place.query, [
    ...work.namingColumns<Row>('Query', `${place.base}/sql`, ({ description }) => description),
    work.statusColumn,
    work.startedColumn(place),
    work.durationColumn,
    amount('Planning', ({ planningMs }) => planningMs, duration, 'planning'),
    amount('Input', ({ counts }) => inputBytes(counts), bytes),
    amount('Shuffle write', ({ counts }) => counts.shuffleWriteBytes, bytes),
    { title: 'Jobs', cell: ({ jobs }) => jobLinks(jobs, place) },
  ]);

  return [
    heading('SQL', 'Statements and DataFrames'),
    card(counted(queries.total, 'query', 'queries'), queries.total > 0 ? list : nothing('No query has run yet.')),
    work.droppedNote(dropped, 'execution', 'spark.sql.ui.retainedExecutions'),
  ];
}

function planBox(node: PlanNode, { base }: Place): GraphNode {
  const { id, stage, name, details, rows, bytes: size, spilledBytes, adaptations } = node;
  const lines = (text: string, most: number, style: GraphLine['style']) =>
    wrapped(text, LONGEST_LINE, most).map((line) => ({ text: line, style }));
  const measured = [rows !== undefined && counted(rows, 'row'), size !== undefined && bytes(size)].filter(Boolean);

  return {
    id,
    title: name,
    tag: `Stage ${stage}`,
    tone: seriesTone(stage),
    href: `${base}/stages/${stage}`,
    lines: [
      ...lines(details, 2, 'code'),
      ...lines(measured.join(' · '), 1, 'strong'),
      ...lines(spilledBytes ? `${bytes(spilledBytes)} spilled` : '', 1, 'warn'),
      ...adaptations.flatMap((text) => lines(`In this stage: ${text}`, 3, 'accent')),
    ],
  };
}

export function queryPage(query: ReturnType<typeof queryView>, place: Place): Content {
  const { id, sql, plan, counts } = query;
  const edges = plan.flatMap(({ id: to, children }) => children.map((from) => ({ from, to })));
  const adaptations = plan.flatMap(({ stage, adaptations: all }) => all.map((text) => ({ stage, text })));
  const stageColumn = {
    title: 'Stage',
    cell: ({ stage }: { stage: number }) => link(`${place.base}/stages/${stage}`, stage),
  };

  return [
    heading(`Query ${id}`, work.statusBadge(query.status), jobLinks(query.jobs, place)),
    sql === undefined
      ? html`<p class="description">${query.description}</p>`
      : card('Statement', html`<pre tabindex="0">${sql}</pre>`),
    failure(query.failure?.message),
    figures([
      { label: 'Duration', value: duration(query.durationMs), detail: `${duration(query.planningMs)} of planning` },
      ...work.sizeFigures(counts),
    ]),
    leadingFindings(query.findings, place),
    adaptations.length > 0 &&
      card(
        'What adaptation changed',
        table('Adaptations', adaptations, [stageColumn, { title: 'Change', kind: 'wide', cell: ({ text }) => text }]),
      ),
    card('Plan', [
      graph(
        'The plan, from its scans down to its result',
        'TB',
        plan.map((node) => planBox(node, place)),
        edges,
      ),
      note('A stage runs as one piece, so rows and bytes are measured where they enter it and where they leave it.'),
    ]),
    card(
      'Operators',
      table('Operators', plan.toReversed(), [
        stageColumn,
        { title: 'Operator', cell: ({ name }) => name },
        { title: 'Details', kind: 'wide', cell: ({ details }) => html`<code>${details}</code>` },
        amount('Rows', ({ rows }) => rows, count),
        amount('Size', ({ bytes: size }) => size, bytes),
        amount('Spill', ({ spilledBytes }) => spilledBytes, bytes),
      ]),
    ),
  ];
}
