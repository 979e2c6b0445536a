/** Nodes whose partitions are made from a few of their parents', with no shuffle. */
import { present, RingsideError } from '../errors/error.ts';
import { Node, type Shape } from './node.ts';
import type { Operation } from './operators/index.ts';
import { checkPartitions, samePartitioner } from './partitioners.ts';
import { runOn } from './running.ts';

export interface Traits {
  /** Whether every key stays in its partition, unchanged. */
  readonly keepsKeys?: boolean | undefined;
  readonly order?: 'lost' | 'needed';
}

function firstOf(parents: readonly Shape[]): Shape {
  return present(parents[0], 'parent of an RDD');
}

/** Each partition is made from that of the same number in each parent. */
export function aligned(
  parents: readonly [Node, ...Node[]],
  label: string,
  operation: Operation,
  { keepsKeys, order }: Traits = {},
): Node {
  return new Node(parents[0].session, label, parents, ({ parents: shapes }) => {
    const { partitions, partitioner } = firstOf(shapes);
    if (shapes.some((shape) => shape.partitions !== partitions)) {
      const counts = shapes.map((shape) => shape.partitions).join(' and ');
      throw new RingsideError('CANNOT_ZIP', `Cannot zip RDDs with unequal numbers of partitions: ${counts}.`);
    }
    return { operation, partitions, partitioner: keepsKeys ? partitioner : undefined, ...(order && { order }) };
  });
}

export function union(parents: readonly [Node, ...Node[]]): Node {
  return new Node(parents[0].session, 'union', parents, ({ parents: shapes }) => {
    const { partitions, partitioner } = firstOf(shapes);
    const operation = ['concat', null] as const;
    if (shapes.every((shape) => samePartitioner(shape.partitioner, partitioner)))
      return { operation, partitions, partitioner };
    return { operation, layout: 'union', partitions: shapes.reduce((total, shape) => total + shape.partitions, 0) };
  });
}

export function coalesced(parent: Node, count: number): Node {
  checkPartitions(count);
  return new Node(parent.session, 'coalesce', [parent], ({ parents }) => ({
    operation: ['concat', null],
    layout: 'coalesce',
    partitions: Math.min(count, firstOf(parents).partitions),
  }));
}

export function cartesian(left: Node, right: Node): Node {
  return new Node(left.session, 'cartesian', [left, right], () => {
    const partitions = left.partitions * right.partitions;
    return {
      operation: ['cartesian', null],
      layout: 'cartesian',
      partitions: partitions && checkPartitions(partitions),
    };
  });
}

/** It takes a job to count the records of every partition but the last. */
export function indexed(parent: Node): Node {
  return new Node(parent.session, 'zipWithIndex', [parent], async ({ job }) => {
    const partitions = Array.from({ length: Math.max(0, parent.partitions - 1) }, (_unused, index) => index);
    const counts = (await runOn(parent, ['count', null], job, { partitions })).flat() as number[];
    let total = 0;
    const starts = [0, ...counts.map((count) => (total += count))];
    return { operation: ['number', { starts, step: 1 }], partitions: parent.partitions, order: 'needed' };
  });
}

export function withUniqueIds(parent: Node): Node {
  return new Node(parent.session, 'zipWithUniqueId', [parent], () => ({
    operation: ['number', { step: parent.partitions }],
    partitions: parent.partitions,
    order: 'needed',
  }));
}
