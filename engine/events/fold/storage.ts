import type { EventOf, Operator } from '../events.ts';
import type { ApplicationState, BlockState, DatasetState } from '../state.ts';
import { trim } from './retention.ts';

/** Beyond this, those that hold no block are dropped. */
const MOST_DATASETS = 200;

function datasetOf({ datasets }: ApplicationState, id: number, level: string): DatasetState {
  const known = datasets.get(id);
  if (known) return Object.assign(known, { level, unpersistedAt: undefined });

  trim(datasets, MOST_DATASETS - 1, ({ blocks }) => blocks.size === 0);
  const sizes = { memoryBytes: 0, diskBytes: 0, peakBytes: 0, uses: 0 };
  const dataset = { id, name: `Dataset ${id}`, level, blocks: new Map(), ...sizes, unpersistedAt: undefined };
  datasets.set(id, dataset);
  return dataset;
}

function setBlock(dataset: DatasetState, key: string, block: BlockState | undefined): void {
  const account = ({ form }: BlockState) => (form === 'disk' ? 'diskBytes' : 'memoryBytes');
  const earlier = dataset.blocks.get(key);
  if (earlier) dataset[account(earlier)] -= earlier.bytes;
  if (!block) return void dataset.blocks.delete(key);

  dataset.blocks.set(key, block);
  dataset[account(block)] += block.bytes;
  dataset.peakBytes = Math.max(dataset.peakBytes, dataset.memoryBytes + dataset.diskBytes);
}

export function noteUses(state: ApplicationState, operators: readonly Operator[]): void {
  for (const { dataset: id, level, name, details } of operators) {
    if (id === undefined || level === undefined) continue;
    const dataset = datasetOf(state, id, level);
    dataset.name = `${name} ${details}`.trim();
    dataset.uses++;
  }
}

export function changeBlock(state: ApplicationState, event: EventOf<'block-changed'>): void {
  const { partition, executor, held } = event;
  const dataset = held ? datasetOf(state, event.dataset, event.level) : state.datasets.get(event.dataset);
  if (dataset) setBlock(dataset, `${partition} ${executor}`, held && { partition, executor, ...held });
}

export function unpersist(state: ApplicationState, event: EventOf<'dataset-unpersisted'>): void {
  const dataset = state.datasets.get(event.dataset);
  if (!dataset) return;
  dataset.blocks.clear();
  Object.assign(dataset, { memoryBytes: 0, diskBytes: 0, unpersistedAt: event.at });
}

export function dropBlocksOn(state: ApplicationState, executor: string): void {
  for (const dataset of state.datasets.values()) {
    for (const [key, block] of dataset.blocks) if (block.executor === executor) setBlock(dataset, key, undefined);
  }
}
