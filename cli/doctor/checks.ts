/** From what was read of a cluster, to what is wrong with it and how to put that right. */
import { join } from 'node:path';

import { didYouMean } from '../../engine/errors/suggest.ts';
import type { Ring } from '../../operator/api/ring.ts';
import type { RingReason } from '../../operator/api/ring-status.ts';
import { jobs, rings, scheduledJobs } from '../../operator/kube/resources.ts';
import { ownFolder } from '../own-package.ts';
import type { Facts } from './observe.ts';

export interface Finding {
  readonly check: string;
  /** `unknown` is what this user may not see. Only `failed` stops a Job. */
  readonly verdict: 'ok' | 'unknown' | 'warning' | 'failed';
  readonly message: string;
  readonly fix?: string;
}

/** What the user means to name in a Job. */
export interface Wanted {
  readonly ring?: string;
  readonly storageClass?: string;
}

type Outcome = Omit<Finding, 'check'>;

/** As `kubeVersion` in the chart. */
export const OLDEST_MINOR = 29;
const OPERATOR_PATIENCE_MS = 30_000;

/** A ring is ready for Jobs in spite of these. */
const AILING: readonly string[] = ['Degraded', 'MemberLost', 'ShrinkRefused', 'ChangeRefused'] satisfies RingReason[];

const CHART = join(ownFolder, 'charts/ringside');
const INSTALL = `helm upgrade --install ringside ${CHART} -n ringside --create-namespace --set image.repository=YOUR_IMAGE`;

function cluster({ server, context, version }: Facts): Outcome {
  const message = `Kubernetes ${version} at ${server} (context ${context})`;
  if (Number(/^v1\.(\d+)/.exec(version)?.[1] ?? Infinity) >= OLDEST_MINOR) return { verdict: 'ok', message };
  return { verdict: 'failed', message: `${message} is too old`, fix: `Upgrade it to 1.${OLDEST_MINOR} or later.` };
}

function definitions({ kinds }: Facts): Outcome {
  const missing = [jobs, scheduledJobs, rings].filter(({ plural }) => !kinds.includes(plural)).map(({ kind }) => kind);
  if (missing.length === 0) return { verdict: 'ok', message: kinds.filter((kind) => !kind.includes('/')).join(', ') };
  return { verdict: 'failed', message: `The cluster does not know ${missing.join(' or ')}`, fix: INSTALL };
}

function namespace({ namespace: name, namespaceExists }: Facts): Outcome {
  if (namespaceExists === 'denied') return { verdict: 'unknown', message: `You may not read the namespace ${name}` };
  if (namespaceExists) return { verdict: 'ok', message: name };
  const fix = `Choose the one of your Cassandra with -n, or: kubectl create namespace ${name}`;
  return { verdict: 'failed', message: `The namespace ${name} does not exist`, fix };
}

/** Without a sight of the operator itself, an object that has waited for a status still tells of its absence. */
function operatorByItsWork({ jobs: foundJobs, rings: foundRings, nowMs, namespace: name }: Facts): Outcome {
  const objects = [foundJobs, foundRings].flatMap((found) => (found === 'denied' ? [] : [...found]));
  const ignored = objects.find(
    ({ metadata, status }) => !status && nowMs - Date.parse(metadata.creationTimestamp) > OPERATOR_PATIENCE_MS,
  );
  if (!ignored) return { verdict: 'unknown', message: 'You may not list Deployments, but nothing here waits for it' };
  const fix = `Ask an administrator to run: ringside doctor -n ${name}`;
  return { verdict: 'failed', message: `No operator has given ${ignored.metadata.name} a status`, fix };
}

function operator(facts: Facts): Outcome {
  const { operators, namespace: name } = facts;
  if (operators === 'denied') return operatorByItsWork(facts);
  if (!operators[0]) return { verdict: 'failed', message: 'It is not installed', fix: INSTALL };

  const serving = operators.find(({ serves }) => serves.length === 0 || serves.includes(name));
  if (!serving) {
    const message = `It serves only ${operators.flatMap(({ serves }) => serves).join(', ')}`;
    return { verdict: 'failed', message, fix: `Add ${name} to the chart's value \`namespaces\`, with helm upgrade.` };
  }

  const where = `${serving.namespace}/${serving.name}`;
  if (serving.available > 0) return { verdict: 'ok', message: `${where} is running` };
  const fix = `See why: kubectl describe pods -n ${serving.namespace} -l app.kubernetes.io/component=operator`;
  return { verdict: 'failed', message: `${where} has no pod that is ready`, fix };
}

function permissions({ lacking, namespace: name }: Facts): Outcome {
  if (lacking.length === 0) return { verdict: 'ok', message: 'You may use every command' };
  return {
    verdict: lacking.some(({ isEssential }) => isEssential) ? 'failed' : 'warning',
    message: `You may not ${lacking.map((each) => `${each.verb} ${each.resource} (for ${each.for})`).join(', ')}`,
    fix: `Ask an administrator to run: kubectl create rolebinding NAME -n ${name} --clusterrole=edit --user=YOU`,
  };
}

function ringState({ metadata, status }: Ring): Outcome {
  const { name } = metadata;
  const fix = `Put that right, and it goes on by itself. More: kubectl describe ring ${name} -n ${metadata.namespace}`;
  if (!status) return { verdict: 'failed', message: `${name} has not been read`, fix: 'Start the operator.' };
  if (status.phase !== 'Ready') return { verdict: 'failed', message: `${name}: ${status.message}`, fix };

  if (status.reason === 'External') return { verdict: 'ok', message: `${name} is ready, outside the cluster` };
  if (AILING.includes(status.reason)) return { verdict: 'warning', message: `${name}: ${status.message}`, fix };

  const members = status.members ?? [];
  const placed = members.filter(({ node }) => node !== undefined).length;
  const message = `${name} is ready, with ${placed} of ${members.length} members on known nodes`;
  if (placed === members.length) return { verdict: 'ok', message };
  const selector =
    "For local reads, its Service must select every Cassandra pod, and each must give clients its pod's address.";
  return { verdict: 'warning', message, fix: selector };
}

function ring({ rings: found, namespace: name }: Facts, { ring: wanted }: Wanted): Outcome[] {
  if (found === 'denied') return [{ verdict: 'unknown', message: 'You may not list CassandraRings' }];
  const chosen = found.filter(({ metadata }) => wanted === undefined || metadata.name === wanted);
  if (chosen.length > 0) return chosen.map(ringState);

  const fix = `Adapt and apply ${join(ownFolder, 'examples/ring.yaml')} in the namespace of your Cassandra.`;
  if (wanted === undefined) return [{ verdict: 'warning', message: `${name} has no CassandraRing of its own`, fix }];
  const names = found.map(({ metadata }) => metadata.name);
  return [{ verdict: 'failed', message: `${name} has no CassandraRing "${wanted}".${didYouMean(wanted, names)}`, fix }];
}

function storage({ storageClasses: found }: Facts, { storageClass: wanted }: Wanted): Outcome {
  if (found === 'denied') return { verdict: 'unknown', message: 'You may not list StorageClasses' };
  const names = found.map(({ metadata }) => metadata.name);
  const following = found.filter((each) => each.volumeBindingMode === 'WaitForFirstConsumer');
  const suitable = following.map(({ metadata }) => metadata.name).filter((name) => (wanted ?? name) === name);
  if (suitable.length > 0) return { verdict: 'ok', message: `For shuffle.storageClass: ${suitable.join(', ')}` };

  const fix =
    'Create a class for local SSDs, with volumeBindingMode: WaitForFirstConsumer. Without one, shuffle uses an emptyDir.';
  if (wanted !== undefined && !names.includes(wanted))
    return { verdict: 'failed', message: `There is no StorageClass "${wanted}".${didYouMean(wanted, names)}`, fix };
  const message =
    wanted === undefined
      ? 'No class makes its volume where the pod is'
      : `${wanted} makes a volume before its pod is placed, perhaps away from the replica`;
  return { verdict: 'warning', message, fix };
}

const checks: Record<string, (facts: Facts, wanted: Wanted) => Outcome | Outcome[]> = {
  Cluster: cluster,
  CRDs: definitions,
  Namespace: namespace,
  Operator: operator,
  Permissions: permissions,
  Ring: ring,
  StorageClass: storage,
};

export function findingsOf(facts: Facts, wanted: Wanted): Finding[] {
  return Object.entries(checks).flatMap(([check, run]) =>
    [run(facts, wanted)].flat().map((each) => ({ check, ...each })),
  );
}
