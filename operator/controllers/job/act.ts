/** Carries out the Job controller's actions. Each can be repeated without harm. */
import { randomBytes } from 'node:crypto';

import type { Job } from '../../api/job.ts';
import type { Stored } from '../../api/metadata.ts';
import type { Deletion } from '../../kube/client.ts';
import { hasCode } from '../../kube/connection.ts';
import type { V1Pod } from '../../kube/manifests.ts';
import {
  jobs,
  type Pod,
  pods,
  type Resource,
  roleBindings,
  roles,
  secrets,
  secretValues,
  serviceAccounts,
} from '../../kube/resources.ts';
import { SECRET_KEY } from '../../pods/job-pod.ts';
import { belongsTo, OUTCOME_FINALIZER, ownedBy, secretName } from '../../pods/names.ts';
import type { Cluster } from '../cluster.ts';
import type { DriverLink } from './link.ts';
import type { Action } from './model.ts';

/** For a pod that has nothing to hand over, and only its files to remove. */
const GRACE_SECONDS = 15;

/** The API server will not create an object, for a reason that the Job's user should hear. */
export class Refused extends Error {
  override readonly name = 'Refused';
}

/** Creates the object, or finds that an earlier try did. */
async function ensure<Value extends Stored>(
  { client }: Cluster,
  job: Job,
  resource: Resource<Value>,
  object: Pick<V1Pod, 'metadata'>,
): Promise<Value> {
  const identity = { namespace: job.metadata.namespace, name: object.metadata?.name ?? '' };
  try {
    return await client.create(resource, identity.namespace, object);
  } catch (error) {
    if (hasCode(error, 400, 403, 413, 422)) throw new Refused(error.message, { cause: error });
    const existing = hasCode(error, 409) ? await client.get(resource, identity) : undefined;
    if (!existing) throw error;
    if (belongsTo(job, existing)) return existing;
    throw new Refused(
      `${resource.kind} "${identity.name}" exists and is not this Job's. If an earlier Job of this name left it, it will go shortly.`,
    );
  }
}

export async function readJobSecret({ client }: Cluster, job: Job): Promise<string> {
  const name = secretName(job);
  const found = await client.get(secrets, { namespace: job.metadata.namespace, name });
  const secret = found && belongsTo(job, found) ? secretValues(found).get(SECRET_KEY) : undefined;
  if (secret === undefined) throw new Error(`The Job's Secret "${name}" is gone.`);
  return secret;
}

export async function dropFinalizer(cluster: Cluster, pod: Pod): Promise<void> {
  const metadata = { '$deleteFromPrimitiveList/finalizers': [OUTCOME_FINALIZER] };
  cluster.pods.record(await cluster.client.patch(pods, pod, { metadata }));
}

export async function act(cluster: Cluster, job: Job, link: DriverLink | undefined, action: Action): Promise<void> {
  const { client, recorder } = cluster;
  const create = async (pod: V1Pod) => cluster.pods.record(await ensure(cluster, job, pods, pod));
  const remove = async (pod: Pod, how?: Deletion) => cluster.pods.record(await client.delete(pods, pod, how));

  switch (action.kind) {
    case 'startDriver': {
      const stringData = { ...action.files, [SECRET_KEY]: randomBytes(32).toString('base64url') };
      const secret = { metadata: ownedBy(job, secretName(job)), immutable: true, stringData };
      await ensure(cluster, job, secrets, secret);
      if (action.access) {
        await ensure(cluster, job, serviceAccounts, action.access.account);
        await ensure(cluster, job, roles, action.access.role);
        await ensure(cluster, job, roleBindings, action.access.binding);
      }
      return create(action.pod);
    }
    case 'stopDriver':
      cluster.pods.record(await client.patch(pods, action.pod, { spec: { activeDeadlineSeconds: 1 } }));
      return;
    case 'dropFinalizer':
      return dropFinalizer(cluster, action.pod);
    case 'addExecutor':
      await create(action.pod);
      break;
    case 'releaseExecutor':
      if (!(await link?.release(action.id))) return;
      await remove(action.pod);
      if (action.replacement) await create(action.replacement);
      break;
    case 'retireExecutor':
      await remove(action.pod);
      break;
    case 'deletePod':
      await remove(action.pod, { gracePeriodSeconds: GRACE_SECONDS });
      break;
    case 'deleteJob':
      await client.delete(jobs, job, { ifUnchanged: true });
      return;
  }
  if (action.notice) await recorder.record(jobs, job, action.notice);
}
