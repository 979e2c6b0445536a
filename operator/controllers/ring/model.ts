/** What was found when a ring was looked for. Times are milliseconds since the epoch. */
import type { ProbeAnswer } from '../../../engine/protocol/ring-probe.ts';
import type { Ring as Description } from '../../../engine/sources/cassandra/ring.ts';
import type { SecretReference } from '../../pods/ring-access.ts';
import type { Surroundings } from './locate.ts';

interface Dated {
  /** A hash of all that it was made from. */
  readonly basis: string;
  readonly at: number;
}

export interface Reading extends Dated, Surroundings {
  readonly found: 'ring';
  readonly description: Description;
}

/** What a pod saw of a ring outside the cluster. */
export interface Report extends Dated {
  readonly found: 'report';
  readonly answer: ProbeAnswer;
}

export type MissingSecret =
  | { readonly found: 'noSecret'; readonly wanted: SecretReference }
  | { readonly found: 'noKey'; readonly wanted: SecretReference; readonly keys: readonly string[] };

export type Observation =
  | Reading
  | Report
  | MissingSecret
  | { readonly found: 'noService' }
  | { readonly found: 'noEndpoints' }
  | { readonly found: 'noReport'; readonly trouble: string | undefined }
  | { readonly found: 'error'; readonly message: string };
