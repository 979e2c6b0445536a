/** How jobs, stages and queries are shown, wherever they are. */
import { type Counts, inputBytes, inputRows, outputRows } from '../../events/counts.ts';
import type { Tally } from '../../events/state.ts';
import { badge, type Figure, link, meter, note } from './blocks.ts';
import { bytes, clipped, count, counted, duration, percent } from './format.ts';
import { type Content, type Html, html, type Tone } from './html.ts';
import type { Place } from './place.ts';
import { amount, type Column } from './table.ts';

const statusTones: Readonly<Partial<Record<string, Tone>>> = {
  running: 'accent',
  active: 'accent',
  succeeded: 'good',
  ended: 'good',
  failed: 'bad',
  lost: 'bad',
  unreadable: 'bad',
  unfinished: 'warn',
};

export function statusTone(status: string): Tone {
  return statusTones[status] ?? 'quiet';
}

export function statusBadge(status: string): Html {
  return badge(status, statusTone(status));
}

export const statusColumn: Column<{ status: string }> = { title: 'Status', cell: ({ status }) => statusBadge(status) };

export const durationColumn: Column<{ durationMs: number }, 'duration'> = {
  title: 'Duration',
  kind: 'number',
  sort: 'duration',
  cell: ({ durationMs }) => duration(durationMs),
};

/** The id, and what it did as a link to its page. */
export function namingColumns<Row extends { id: number }>(
  title: string,
  path: string,
  nameOf: (row: Row) => string,
): Column<Row, 'id'>[] {
  return [
    { title, sort: 'id', cell: ({ id }) => id },
    {
      title: 'Description',
      kind: 'wide',
      cell: (row) => link(`${path}/${row.id}`, clipped(nameOf(row), 110) || title),
    },
  ];
}

export function startedColumn({ life }: Place): Column<{ startedAt: number | undefined }> {
  return amount(
    'Started',
    ({ startedAt }) => startedAt,
    (at) => `+${duration(Math.max(0, at - life.from))}`,
  );
}

interface Progress {
  readonly tasks: number;
  readonly finishedTasks: number;
  readonly attempts: Tally;
}

export const progressColumn: Column<Progress> = {
  title: 'Tasks',
  cell: ({ tasks, finishedTasks, attempts }) =>
    meter(
      [
        ['good', finishedTasks],
        ['accent', attempts.running],
      ],
      tasks,
      [
        `${count(finishedTasks)} / ${count(tasks)} `,
        attempts.failed > 0 && badge(`${count(attempts.failed)} failed`, 'bad'),
      ],
    ),
};

interface Counted {
  readonly counts: Counts;
}

export const sizeColumns = {
  input: amount('Input', ({ counts }: Counted) => inputBytes(counts), bytes, 'input'),
  shuffleRead: amount('Shuffle read', ({ counts }: Counted) => counts.shuffleReadBytes, bytes, 'shuffleRead'),
  shuffleWrite: amount('Shuffle write', ({ counts }: Counted) => counts.shuffleWriteBytes, bytes, 'shuffleWrite'),
  spill: amount('Spill', ({ counts }: Counted) => counts.spilledBytes, bytes, 'spill'),
};

export function tasksFigure({ succeeded, running, failed }: Tally): Figure {
  const others = [running > 0 && `${count(running)} running`, failed > 0 && `${count(failed)} failed`].filter(Boolean);
  return { label: 'Tasks done', value: count(succeeded), detail: others.join(', ') || 'none failed' };
}

export function sizeFigures(counts: Counts): (Figure | false)[] {
  const { localBytes, remoteBytes, shuffleWriteBytes, shuffleWriteRows, spilledBytes } = counts;
  const results = outputRows(counts) - shuffleWriteRows;
  return [
    inputBytes(counts) > 0 && {
      label: 'Input',
      value: bytes(inputBytes(counts)),
      detail: counted(inputRows(counts), 'row'),
    },
    localBytes > 0 && {
      label: 'Local reads',
      value: percent(localBytes / (localBytes + remoteBytes)),
      detail: `${bytes(remoteBytes)} remote`,
      tone: 'local',
    },
    { label: 'Shuffle write', value: bytes(shuffleWriteBytes), detail: counted(shuffleWriteRows, 'row') },
    { label: 'Spill', value: bytes(spilledBytes), tone: spilledBytes > 0 ? 'warn' : undefined },
    results > 0 && { label: 'Rows out', value: count(results), detail: 'written or returned' },
  ];
}

export function droppedNote(dropped: number, noun: string, setting: string): Content {
  return (
    dropped > 0 && note(html`Not kept: the oldest ${counted(dropped, noun)}. <code>${setting}</code> sets the limit.`)
  );
}
