/** What a driver answers the tasks of its executors. */
import { present, RingsideError } from '../errors/error.ts';
import { chopped } from '../protocol/frames.ts';
import type { DriverService, Missing } from '../protocol/tasks.ts';
import type { Dataset, Datasets } from './datasets.ts';
import type { Dispatcher } from './dispatcher.ts';
import type { MapLocations } from './stage-run.ts';

export function taskService(dispatcher: Dispatcher, datasets: Datasets): DriverService {
  const datasetOf = (id: number): Dataset => {
    const dataset = datasets.get(id);
    if (dataset) return dataset;
    throw new RingsideError(
      'DATASET_FREED',
      'A task uses a broadcast variable that was destroyed, or a cache that was cleared as it ran.',
    );
  };

  /** A task may ask for output that its stage did not wait for, since a block that stood in its place is gone. */
  const ifAllThere = <Answer>(answer: (locate: MapLocations) => Answer): Answer | Missing => {
    const missing: number[] = [];
    const found = answer((stage) =>
      dispatcher.hasAllOutput(stage) ? dispatcher.locate(stage) : (missing.push(stage), []),
    );
    return missing[0] === undefined ? found : { missing: missing[0] };
  };

  return {
    deliver: (piece) => dispatcher.deliver(piece),
    isLive: ({ executor }) => dispatcher.executors.has(executor),

    locateOutputs: ({ stage, partition }) =>
      ifAllThere((locate) =>
        locate(stage).flatMap(({ partitionBytes, ...output }) =>
          partitionBytes[partition] ? [{ ...output, from: partition, to: partition + 1 }] : [],
        ),
      ),

    describeQuery: ({ dataset, partition }) =>
      ifAllThere((locate) => present(datasetOf(dataset).describe?.(partition, locate), 'query of a dataset')),

    readData({ dataset: id, partition, part }) {
      const dataset = datasetOf(id);
      const parts = chopped(present(dataset.data?.(partition), 'data of a dataset'));
      const bytes = parts[part] ?? new Uint8Array();
      if (dataset.isBroadcast) dispatcher.countBroadcast(bytes.length);
      return { bytes, parts: parts.length };
    },

    locateBlock: (block) =>
      datasets.blocks
        .copiesOf(block)
        .map(({ executor }) => ({ executor, address: dispatcher.executors.get(executor)?.address })),
    blockChanged: ({ executor, block, status }) => datasets.blockChanged(executor, block, status),
    blockComputed: ({ block, updates }) => datasets.blockComputed(block, updates),
  };
}
