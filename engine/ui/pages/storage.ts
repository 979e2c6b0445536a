import { max, sum } from 'd3-array';

import { badge, card, figures, heading, legend, meter, nothing } from '../parts/blocks.ts';
import { bytes, count, percent } from '../parts/format.ts';
import { type Content, html } from '../parts/html.ts';
import type { Place } from '../parts/place.ts';
import { amount, pagedTable, table } from '../parts/table.ts';
import { namingColumns } from '../parts/work.ts';
import type { DatasetRow, datasetView, storageView } from '../views/storage.ts';

type StorageView = ReturnType<typeof storageView>;

interface Held {
  readonly memoryBytes: number;
  readonly diskBytes: number;
  readonly peakBytes: number;
}

const heldBytes = ({ memoryBytes, diskBytes }: Held) => memoryBytes + diskBytes;

const memoryColumn = amount('Memory', ({ memoryBytes }: Held) => memoryBytes, bytes, 'memory');
const diskColumn = amount('Disk', ({ diskBytes }: Held) => diskBytes, bytes, 'disk');

const forms = { objects: 'Memory, as objects', bytes: 'Memory, serialized', table: 'Memory, as a table', disk: 'Disk' };

function levelTable({ levels }: StorageView): Content {
  const largest = max(levels, ({ peakBytes }) => peakBytes) ?? 0;
  const bar = (level: Held) =>
    meter(
      [
        ['series-0', level.memoryBytes],
        ['series-3', level.diskBytes],
        ['quiet', level.peakBytes - heldBytes(level)],
      ],
      largest,
      bytes(level.peakBytes),
    );

  return table('Levels', levels, [
    { title: 'Level', cell: ({ level }) => html`<code>${level}</code>` },
    { title: 'At the peak', kind: 'wide', cell: bar },
    amount('Datasets', ({ datasets }) => datasets, count),
    amount('Blocks', ({ copies }) => copies, count),
    memoryColumn,
    diskColumn,
  ]);
}

function levelBadges({ level, unpersistedAt }: DatasetRow): Content {
  return [badge(level, 'accent'), ' ', unpersistedAt !== undefined && badge('unpersisted', 'quiet')];
}

export function storagePage(storage: StorageView, place: Place): Content {
  const { levels, datasets, cacheHits, cacheMisses } = storage;
  const title = heading('Storage', 'What executors hold for cache() and persist()');
  if (levels.length === 0) return [title, card('Datasets', nothing('Nothing has been cached.'))];

  return [
    title,
    figures([
      { label: 'In memory', value: bytes(sum(levels, ({ memoryBytes }) => memoryBytes)) },
      { label: 'On disk', value: bytes(sum(levels, ({ diskBytes }) => diskBytes)) },
      {
        label: 'At the peak',
        value: bytes(sum(levels, ({ peakBytes }) => peakBytes)),
        detail: 'each dataset at its largest',
      },
      {
        label: 'Read from the cache',
        value: percent(cacheHits / (cacheHits + cacheMisses || 1)),
        detail: `${count(cacheHits)} of ${count(cacheHits + cacheMisses)} partitions asked for`,
      },
    ]),
    card(
      'By level',
      levelTable(storage),
      legend([
        ['series-0', 'Memory'],
        ['series-3', 'Disk'],
        ['quiet', 'No longer held'],
      ]),
    ),
    card(
      'Datasets',
      pagedTable('Datasets', datasets, place.query, [
        ...namingColumns<DatasetRow>('Dataset', `${place.base}/storage`, ({ name }) => name),
        { title: 'Level', cell: levelBadges },
        amount('Partitions held', ({ partitions }) => partitions, count),
        amount('Uses', ({ uses }) => uses, count),
        memoryColumn,
        diskColumn,
        amount('Peak', ({ peakBytes }) => peakBytes, bytes, 'peak'),
      ]),
    ),
  ];
}

export function datasetPage(dataset: ReturnType<typeof datasetView>, place: Place): Content {
  const list = pagedTable('Blocks', dataset.blocks, place.query, [
    { title: 'Partition', sort: 'partition', cell: ({ partition }) => partition },
    { title: 'Executor', cell: ({ executor }) => executor },
    { title: 'Held in', kind: 'wide', cell: ({ form }) => forms[form] },
    amount('Size', ({ bytes: size }) => size, bytes, 'size'),
  ]);

  return [
    heading(`Dataset ${dataset.id}`, levelBadges(dataset)),
    html`<p class="description">${dataset.name}</p>`,
    figures([
      { label: 'Partitions held', value: count(dataset.partitions) },
      { label: 'In memory', value: bytes(dataset.memoryBytes) },
      { label: 'On disk', value: bytes(dataset.diskBytes) },
      { label: 'At its peak', value: bytes(dataset.peakBytes) },
    ]),
    card('Blocks', dataset.copies > 0 ? list : nothing('No executor holds any of it now.')),
  ];
}
