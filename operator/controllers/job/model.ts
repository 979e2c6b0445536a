/** What the Job controller's decision is given, and what it gives. Times are milliseconds since the epoch. */
import type { DriverReport, Placement } from '../../../engine/protocol/control.ts';
import type { Policy } from '../../allocation/model.ts';
import type { Ramp } from '../../allocation/ramp.ts';
import type { Job } from '../../api/job.ts';
import type { Blame, JobStatus, Verdict } from '../../api/job-status.ts';
import type { Member, Ring } from '../../api/ring.ts';
import type { Notice } from '../../kube/events.ts';
import type { V1Pod } from '../../kube/manifests.ts';
import type { Pod } from '../../kube/resources.ts';
import type { DriverPodParts } from '../../pods/driver.ts';
import type { DriverAccess } from '../../pods/spark/access.ts';

export type LinkState =
  | { readonly state: 'connecting'; readonly since: number; readonly problem?: string }
  | { readonly state: 'connected'; readonly report: DriverReport; readonly reportedAt: number };

/** What a Job's spec refers to. It is looked up only until the driver exists. */
export interface References {
  /** The keys of the script's ConfigMap, if there is such a ConfigMap. */
  readonly configMapKeys?: readonly string[] | undefined;
  readonly storageClasses?: readonly string[] | undefined;
  /** The first of `spec.volumes` whose source does not exist. */
  readonly missingVolume?: { readonly index: number; readonly kind: string; readonly name: string } | undefined;
}

/** The API server's last refusal to create one of the Job's objects. */
export interface Refusal {
  readonly message: string;
  readonly at: number;
}

export interface Observation {
  readonly job: Job;
  readonly driver: Pod | undefined;
  readonly executors: readonly Pod[];
  /** The pods of its earlier attempts. */
  readonly earlier: readonly Pod[];
  /** The rings of the Job's namespace, and the one that it names, whether or not that admits it. */
  readonly rings: readonly Ring[];
  /** The other Jobs that hold or want a part of its ring's budget. */
  readonly rivals: readonly Job[];
  readonly references: References;
  readonly link: LinkState | undefined;
  readonly refusal: Refusal | undefined;
}

/** What one decision passes to the next. A restart of the operator loses it, and nothing depends on it for safety. */
export interface Memory {
  readonly ramp?: Ramp;
  /** The executors that have registered, each with the time since which the driver no longer lists it. */
  readonly registered?: ReadonlyMap<number, number | undefined>;
  /** The ring as last seen, in case its resource is deleted under a running Job. */
  readonly members?: readonly Member[];
  /** When the metrics in the status were taken. */
  readonly metricsAt?: number;
}

export type Action =
  | {
      readonly kind: 'startDriver';
      readonly pod: V1Pod;
      readonly files: Record<string, string>;
      readonly access?: DriverAccess;
    }
  /** Ends its processes and keeps its log. */
  | { readonly kind: 'stopDriver'; readonly pod: Pod }
  | { readonly kind: 'dropFinalizer'; readonly pod: Pod }
  | { readonly kind: 'addExecutor'; readonly pod: V1Pod; readonly notice: Notice }
  /** Only if the driver agrees; and only then is the replacement created. */
  | {
      readonly kind: 'releaseExecutor';
      readonly id: number;
      readonly pod: Pod;
      readonly notice: Notice;
      readonly replacement?: V1Pod;
    }
  /** Deletes it with time to finish its tasks and move its blocks. */
  | { readonly kind: 'retireExecutor'; readonly pod: Pod; readonly notice: Notice }
  | { readonly kind: 'deletePod'; readonly pod: Pod; readonly notice?: Notice | undefined }
  | { readonly kind: 'deleteJob' };

/** What either runtime starts a driver from. */
export interface Launch {
  readonly ring: Ring | undefined;
  readonly policy: Policy;
  /** The Job's own settings, with its ring's. */
  readonly conf: Readonly<Record<string, string>>;
  readonly driver: DriverPodParts;
}

/** How to start the driver, or why not yet. */
export type Launched = { readonly budgetShare?: number } & ({ readonly action: Action } | { readonly hold: Verdict });

export interface Decision {
  /** Written before any action is taken, so that no action destroys a fact that is not yet recorded. */
  readonly status: JobStatus;
  /** For a failure, if it is not the one that goes with the status' reason. */
  readonly blame?: Blame | undefined;
  readonly actions: readonly Action[];
  /** The driver to be connected to, and what to tell it. */
  readonly link?: { readonly host: string; readonly placement: Placement };
  readonly memory: Memory;
  readonly wakeAt?: number;
}

/** How long to wait before asking again for what the API server refused. */
export const REFUSAL_PAUSE_MS = 5000;
