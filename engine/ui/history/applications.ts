/** The history server's first page. */
import type { LogEntry } from '../../events/log/reader.ts';
import { card, heading, link, nothing, searchForm } from '../parts/blocks.ts';
import { bytes, clipped, counted, duration, instant } from '../parts/format.ts';
import { type Content, html } from '../parts/html.ts';
import { amount, pagedTable } from '../parts/table.ts';
import { statusColumn } from '../parts/work.ts';
import { pageOf } from '../views/paging.ts';
import { applicationRow } from '../views/subject.ts';
import { hasFallenSilent } from './archive.ts';

export function pathOf(id: string): string {
  return `/applications/${encodeURIComponent(id)}`;
}

function rowOf(entry: LogEntry) {
  const { id, bytes: logBytes, modifiedMs } = entry;
  if ('error' in entry) {
    const failure = { condition: 'EVENT_LOG_UNREADABLE', message: entry.error };
    return { id, name: id, status: 'unreadable', startedAt: modifiedMs, durationMs: 0, failure, logBytes };
  }
  return { ...applicationRow({ now: modifiedMs, isSilent: hasFallenSilent(entry) }, entry.application), id, logBytes };
}

export function applicationsView(entries: readonly LogEntry[], query: URLSearchParams) {
  const search = query.get('search')?.trim() ?? '';
  const rows = entries
    .map(rowOf)
    .filter(({ id, name }) => `${id} ${name}`.toLowerCase().includes(search.toLowerCase()));
  const applications = pageOf(rows, query, {
    keys: { started: (row) => row.startedAt, duration: (row) => row.durationMs, log: (row) => row.logBytes },
    sort: 'started',
    order: 'desc',
    row: (row) => row,
  });
  return { search, applications };
}

export function applicationsPage(
  { search, applications }: ReturnType<typeof applicationsView>,
  query: URLSearchParams,
): Content {
  const list = pagedTable('Applications', applications, query, [
    {
      title: 'Name',
      kind: 'wide',
      cell: ({ id, name, failure }) => [
        link(pathOf(id), clipped(name, 100) || id),
        failure && html`<p class="note">${clipped(failure.message, 240)}</p>`,
      ],
    },
    { title: 'Id', cell: ({ id }) => html`<code>${id}</code>` },
    statusColumn,
    amount('Started', ({ startedAt }) => startedAt, instant, 'started'),
    amount('Duration', ({ durationMs }) => durationMs, duration, 'duration'),
    amount('Log', ({ logBytes }) => logBytes, bytes, 'log'),
  ]);

  const none = search
    ? 'No application has such a name.'
    : html`A job leaves a log here with <code>spark.eventLog.enabled=true</code> and <code>spark.eventLog.dir</code>.`;
  return [
    heading('History', searchForm(search)),
    card(counted(applications.total, 'application'), applications.total > 0 ? list : nothing(none)),
  ];
}
