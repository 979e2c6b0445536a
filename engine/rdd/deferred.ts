import type { Job } from '../driver/job.ts';
import type { SessionState } from '../session/state.ts';
import { Node } from './node.ts';

export interface Deferred {
  readonly node: Node;
  /** The replicas beside which each partition is best computed, if `node` does not say. */
  readonly replicas?: (partition: number) => readonly string[];
}

/** A node whose lineage cannot be made without I/O, which waits for the first action. */
export function deferred(session: SessionState, label: string, make: (job: Job) => Promise<Deferred>): Node {
  const outer: Node = new Node(session, label, [], async ({ job }) => {
    const { node, replicas } = await make(job);
    const { partitions } = await node.resolve(job);
    outer.parents = [node];
    return { operation: ['concat', null], partitions, ...(replicas && { replicas }) };
  });
  return outer;
}
