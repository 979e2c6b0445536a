import { sum } from 'd3-array';

import type { DatasetState } from '../../events/state.ts';
import { found } from '../refusal.ts';
import { pageOf } from './paging.ts';
import type { Subject } from './subject.ts';

function datasetRow({ blocks, ...dataset }: DatasetState) {
  return {
    ...dataset,
    copies: blocks.size,
    partitions: new Set(blocks.values().map(({ partition }) => partition)).size,
  };
}

export type DatasetRow = ReturnType<typeof datasetRow>;

export function storageView({ state }: Subject, query: URLSearchParams) {
  const levels = [...Map.groupBy(state.datasets.values(), ({ level }) => level)].map(([level, datasets]) => ({
    level,
    datasets: datasets.length,
    copies: sum(datasets, ({ blocks }) => blocks.size),
    memoryBytes: sum(datasets, ({ memoryBytes }) => memoryBytes),
    diskBytes: sum(datasets, ({ diskBytes }) => diskBytes),
    /** Each dataset at its own peak. */
    peakBytes: sum(datasets, ({ peakBytes }) => peakBytes),
  }));

  const datasets = pageOf(state.datasets.values(), query, {
    keys: {
      id: ({ id }) => id,
      memory: ({ memoryBytes }) => memoryBytes,
      disk: ({ diskBytes }) => diskBytes,
      peak: ({ peakBytes }) => peakBytes,
    },
    sort: 'id',
    order: 'asc',
    row: datasetRow,
  });

  const { cacheHits, cacheMisses } = state.totals.counts;
  return { levels, datasets, cacheHits, cacheMisses };
}

export function datasetView({ state }: Subject, query: URLSearchParams, id: number) {
  const dataset = found(state.datasets.get(id), `cached dataset ${id}`);
  const blocks = pageOf(dataset.blocks.values(), query, {
    keys: { partition: ({ partition }) => partition, size: ({ bytes }) => bytes },
    sort: 'partition',
    order: 'asc',
    row: (block) => block,
  });
  return { ...datasetRow(dataset), blocks };
}
