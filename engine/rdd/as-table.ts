import type { Field } from '../plan/types.ts';
import type { Table } from '../sources/source.ts';
import { aligned } from './narrow.ts';
import type { Node } from './node.ts';
import { inJob } from './running.ts';

/** An RDD's records as rows. */
export function rddTable(node: Node, fields: readonly Field[]): Table<Uint8Array, number> {
  return {
    name: `RDD[${node.id}]`,
    fields,
    keepsSplits: true,
    measure: () => Promise.resolve({}),
    planScan(request) {
      if (request.dry) return Promise.resolve({ scan: new Uint8Array(), splits: [] });
      const wanted = request.fields.map((field) => fields.indexOf(field));
      const batches = aligned([node], 'toDF', ['toBatches', { fields, wanted }]);
      return inJob(batches, {}, () => {
        const splits = Array.from({ length: node.partitions }, (_unused, partition) => ({
          part: partition,
          replicas: node.replicas(partition),
          partitionOf: { dataset: node.id, partition },
        }));
        return Promise.resolve({ scan: batches.code(), splits });
      });
    },
  };
}
