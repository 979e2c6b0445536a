import { z } from 'zod';

export const GROUP = 'ringside.dev';
export const VERSION = 'v1alpha1';
export const API_VERSION = `${GROUP}/${VERSION}`;

/** What the operator reads of any object's metadata. Parsing drops the rest, which keeps the caches small. */
export const metadata = z.object({
  name: z.string(),
  namespace: z.string().default(''),
  uid: z.string(),
  resourceVersion: z.string(),
  generation: z.number().default(0),
  creationTimestamp: z.string(),
  deletionTimestamp: z.string().optional(),
  labels: z.record(z.string(), z.string()).default({}),
  finalizers: z.array(z.string()).default([]),
});

export interface Identity {
  readonly namespace: string;
  readonly name: string;
}

export interface Stored {
  readonly metadata: z.infer<typeof metadata>;
}

export function keyOf({ namespace, name }: Identity): string {
  return `${namespace}/${name}`;
}

/** Names an object of one of Ringside's kinds, as an entry of `ownerReferences` does. */
export function referenceTo({ kind }: { kind: string }, { metadata: { name, uid } }: Stored) {
  return { apiVersion: API_VERSION, kind, name, uid };
}
