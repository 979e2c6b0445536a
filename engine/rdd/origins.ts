/** Nodes with no RDD behind them. */
import { invalidArgument } from '../errors/arguments.ts';
import type { Plan } from '../plan/nodes.ts';
import { toFrames } from '../records/frames.ts';
import type { SessionState } from '../session/state.ts';
import { pieceOf } from '../shuffle/format.ts';
import { aligned } from './narrow.ts';
import { type Definition, Node } from './node.ts';
import { checkPartitions } from './partitioners.ts';

export function defaultParallelism({ settings, driver }: SessionState): number {
  return settings.get('spark.default.parallelism') ?? driver.maxExecutors * driver.executorCores;
}

function held(id: number, partitions: readonly (readonly unknown[])[]): Definition {
  const data = partitions.map((records) =>
    Buffer.concat(Array.from(toFrames([records]), (frame) => pieceOf(frame, false))),
  );
  return {
    operation: ['driverData', { dataset: id }],
    partitions: data.length,
    data: (partition) => data[partition] ?? Buffer.of(),
  };
}

export function parallelized(session: SessionState, given: Iterable<unknown>, count: number): Node {
  const records = [...given];
  const edge = (index: number) => Math.floor((index * records.length) / count);
  const slices = Array.from({ length: checkPartitions(count) }, (_unused, index) =>
    records.slice(edge(index), edge(index + 1)),
  );
  return new Node(session, 'parallelize', [], ({ id }) => held(id, slices));
}

export function empty(session: SessionState): Node {
  return new Node(session, 'emptyRDD', [], ({ id }) => held(id, []));
}

export function range(session: SessionState, start: number, end: number, step: number, partitions: number): Node {
  if (![start, end, step, end - start].every(Number.isSafeInteger) || step === 0)
    throw invalidArgument('The start, end and step of a range are whole numbers, and the step is not 0.');
  const parameters = {
    start,
    step,
    count: Math.max(0, Math.ceil((end - start) / step)),
    partitions: checkPartitions(partitions),
  };
  return new Node(session, 'range', [], () => ({ operation: ['range', parameters], partitions }));
}

export function textFiles(session: SessionState, kind: 'lines' | 'wholeFiles', paths: string, least: number): Node {
  checkPartitions(least);
  const slices = new Node(session, paths, [], async ({ id, job }) =>
    held(id, await (await import('./file-slices.ts')).slicesOf(paths, least, kind === 'lines', job.settings)),
  );
  return aligned([slices], kind === 'lines' ? 'textFile' : 'wholeTextFiles', [kind, null]);
}

/** The stages before the query's last run once, and that one runs inside the RDD's tasks. */
export function queryRows(session: SessionState, plan: Plan, { isOrdered = false } = {}): Node {
  const fields = plan.output.map(({ name, type, nullable }) => ({ name, type, nullable }));
  return new Node(session, 'rdd', [], async ({ id, job }) => {
    await using running = session.driver.query(job.settings, job.signal);
    const query = await running.keep(plan);
    return {
      operation: ['queryRows', { dataset: id, fields }],
      partitions: query.work.replicas.length,
      query,
      ...(!isOrdered && { order: 'lost' }),
    };
  });
}
