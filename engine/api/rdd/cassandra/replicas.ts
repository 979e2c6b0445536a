import { type Deferred, deferred } from '../../../rdd/deferred.ts';
import { aligned } from '../../../rdd/narrow.ts';
import type { Node } from '../../../rdd/node.ts';
import { checkPartitions, RangePartitioner } from '../../../rdd/partitioners.ts';
import { partitioned } from '../../../rdd/wide.ts';
import { unsupported } from '../../../errors/error.ts';
import { type CassandraOptions, openTable } from './queries.ts';

const LABEL = 'repartitionByCassandraReplica';

async function placed(records: Node, options: CassandraOptions, partitionsPerHost: number): Promise<Deferred> {
  const table = await openTable(records.session, options);
  const { keys, replicas } = await table.placement(records.session.settings);
  if (replicas.some(({ length }) => length === 0))
    throw unsupported(`${LABEL} for ${table.name}, whose replicas are not known,`);

  const hosts = [...new Set(replicas.flat())].sort();
  const holders = replicas.map((hostIds) => hostIds.map((hostId) => hosts.indexOf(hostId)));
  const numbers = Array.from(
    { length: checkPartitions(hosts.length * partitionsPerHost) - 1 },
    (_unused, number) => number,
  );

  const numbered = aligned([records], LABEL, ['cassandraPlaces', { keys, holders, partitionsPerHost }]);
  const moved = partitioned(numbered, LABEL, new RangePartitioner(numbers));
  return {
    node: aligned([moved], LABEL, ['side', { index: 1 }]),
    replicas: (partition) => hosts.filter((_hostId, host) => host === Math.floor(partition / partitionsPerHost)),
  };
}

/** Partitions that each hold keys of one node, and are computed beside it. */
export function byReplica(records: Node, options: CassandraOptions, partitionsPerHost: number): Node {
  checkPartitions(partitionsPerHost);
  return deferred(records.session, LABEL, () => placed(records, options, partitionsPerHost));
}
