/** What the decision about a managed ring is given, and what it gives. It needs no memory: all of this is read each time. */
import type { Order } from '../../../pods/cassandra/start-script.ts';

/** A node passes through these in order. One that never began to join goes from `new` to `left`. */
export const STANDINGS = ['new', 'joining', 'member', 'leaving', 'left'] as const;

export type Standing = (typeof STANDINGS)[number];

export interface PodView {
  readonly state: 'pending' | 'running' | 'ready' | 'terminating';
  /** Made from an earlier template than its StatefulSet's. */
  readonly stale: boolean;
  readonly decommissioned: boolean;
  readonly address?: string | undefined;
  readonly order?: string | undefined;
  readonly trouble?: string | undefined;
}

/** An ordinal of a rack that has a claim or a pod, or is to have them. */
export interface NodeView {
  /** Its pod's. */
  readonly name: string;
  readonly rack: string;
  readonly ordinal: number;
  readonly standing: Standing;
  readonly hasClaim: boolean;
  readonly hostId?: string | undefined;
  readonly pod?: PodView | undefined;
}

export interface RackView {
  readonly name: string;
  readonly replicas: number;
  /** `unobserved` until Kubernetes has said which pods the latest template makes stale. */
  readonly set: 'absent' | 'outdated' | 'unobserved' | 'current';
}

/** What one node knows of the ring. */
export interface Sighting {
  readonly hostId: string;
  readonly schemaVersion: string;
  readonly peers: readonly { readonly hostId: string; readonly address: string }[];
  readonly seesAllUp: boolean;
  /** The replication factor of each keyspace in this datacenter. */
  readonly factors: ReadonlyMap<string, number>;
}

/** By the name of each member's pod. */
export type Survey = ReadonlyMap<string, Sighting | { readonly error: string }>;

export interface View {
  readonly wanted: number;
  readonly racks: readonly RackView[];
  readonly nodes: readonly NodeView[];
  /** It costs a login to every node, so it is made only when a step asks for it. */
  readonly survey?: Survey;
}

export type Action =
  | { readonly kind: 'applySet'; readonly rack: string; readonly replicas: number }
  | { readonly kind: 'mark'; readonly node: string; readonly standing: Exclude<Standing, 'new' | 'member'> }
  | { readonly kind: 'order'; readonly node: string; readonly order: Order }
  /** Marks it a member, with its host ID. The ring's first node also gets the superuser. */
  | { readonly kind: 'enrol'; readonly node: string; readonly first: boolean }
  | { readonly kind: 'replicateRoles'; readonly factor: number }
  | { readonly kind: 'deletePod'; readonly node: string }
  | { readonly kind: 'deleteClaim'; readonly node: string };

export interface Step {
  readonly reason:
    'Settled' | 'Growing' | 'Rolling' | 'Shrinking' | 'Degraded' | 'MemberLost' | 'ShrinkRefused' | 'ChangeRefused';
  readonly message: string;
  /** Without one, there is only waiting to do. */
  readonly action?: Action | undefined;
}

export function isInRing({ standing }: NodeView): boolean {
  return standing === 'joining' || standing === 'member' || standing === 'leaving';
}

export function membersOf({ nodes }: View): NodeView[] {
  return nodes.filter(({ standing }) => standing === 'member');
}
