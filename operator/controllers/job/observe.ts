/** Gathers what the decision about one Job depends on. */
import type { Job } from '../../api/job.ts';
import { jobSpec } from '../../api/job-spec.ts';
import { isFinished } from '../../api/job-status.ts';
import { keyOf } from '../../api/metadata.ts';
import type { Ring } from '../../api/ring.ts';
import type { Volume } from '../../api/volumes.ts';
import { claims, configMaps, type Pod, pods, secrets, storageClasses } from '../../kube/resources.ts';
import { attemptIn, attemptOf, belongsTo, driverName, labels } from '../../pods/names.ts';
import type { Cluster } from '../cluster.ts';
import type { Observation, References } from './model.ts';
import { admits, ringKeyOf } from './ring.ts';

/** A pod whose volume is missing would only stay pending, and say little of why. */
async function findMissingVolume({ client }: Cluster, namespace: string, volumes: readonly Volume[] = []) {
  for (const [index, { persistentVolumeClaim, configMap, secret }] of volumes.entries()) {
    const source = persistentVolumeClaim ? claims : configMap ? configMaps : secrets;
    const name = persistentVolumeClaim?.claimName ?? configMap?.name ?? secret?.secretName ?? '';
    if (!(await client.get(source, { namespace, name }))) return { index, kind: source.kind, name };
  }
  return undefined;
}

async function lookUpReferences(cluster: Cluster, job: Job): Promise<References> {
  const { client } = cluster;
  const { script, shuffle, volumes } = jobSpec.safeParse(job.spec).data ?? {};
  const { namespace } = job.metadata;

  const configMap = script?.configMap && (await client.get(configMaps, { namespace, name: script.configMap.name }));
  const classes = shuffle?.storageClass === undefined ? undefined : await client.list(storageClasses);
  return {
    configMapKeys: configMap && Object.keys({ ...configMap.data, ...configMap.binaryData }),
    storageClasses: classes?.map(({ metadata }) => metadata.name),
    missingVolume: await findMissingVolume(cluster, namespace, volumes),
  };
}

async function findDriver({ client }: Cluster, job: Job, owned: Pod[]): Promise<Pod | undefined> {
  const name = driverName(job);
  const cached = owned.find(({ metadata }) => metadata.name === name);
  if (cached || job.status?.driverPod === undefined || isFinished(job.status)) return cached;

  // A Job is never failed on the word of a cache.
  const live = await client.get(pods, { namespace: job.metadata.namespace, name });
  return live && belongsTo(job, live) ? live : undefined;
}

/**
 * Those that share a budget with `job`. One that is being deleted may still run, and one whose namespace is no longer listed
 * may still hold a part.
 */
export function rivalsOf({ claimantsOf, rings }: Cluster, job: Job): Job[] {
  const key = ringKeyOf(job);
  if (key === undefined) return [];

  const ring = rings.get(key);
  return claimantsOf(key).filter(
    ({ metadata, status }) =>
      metadata.uid !== job.metadata.uid &&
      (!ring || admits(ring, metadata.namespace) || status?.budgetShare !== undefined),
  );
}

function ringsOf({ rings, ringsIn }: Cluster, job: Job): Ring[] {
  const named = rings.get(ringKeyOf(job) ?? '');
  return [...new Set([...ringsIn(job.metadata.namespace), ...(named ? [named] : [])])];
}

export async function observe(cluster: Cluster, job: Job): Promise<Omit<Observation, 'link' | 'refusal'>> {
  const all = cluster.podsOfJob(keyOf(job.metadata)).filter((pod) => belongsTo(job, pod));
  const owned = all.filter((pod) => attemptIn(pod) === attemptOf(job));
  const driver = await findDriver(cluster, job, owned);
  return {
    job,
    driver,
    executors: owned.filter(({ metadata }) => metadata.labels[labels.role] === 'executor'),
    earlier: all.filter((pod) => attemptIn(pod) < attemptOf(job)),
    references: driver || isFinished(job.status) ? {} : await lookUpReferences(cluster, job),
    rings: ringsOf(cluster, job),
    rivals: isFinished(job.status) ? [] : rivalsOf(cluster, job),
  };
}
