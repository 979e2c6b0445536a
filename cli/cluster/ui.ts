/** `ringside ui`. */
import { RingsideError } from '../../engine/errors/error.ts';
import { UI_PORT, UI_TOKEN_PARAMETER, uiToken } from '../../engine/protocol/ui.ts';
import type { Job } from '../../operator/api/job.ts';
import { jobSpec } from '../../operator/api/job-spec.ts';
import { isFinished } from '../../operator/api/job-status.ts';
import { runsOnSpark } from '../../operator/api/spark.ts';
import { secrets, secretValues } from '../../operator/kube/resources.ts';
import { SECRET_KEY } from '../../operator/pods/job-pod.ts';
import { secretName } from '../../operator/pods/names.ts';
import { note, print } from '../terminal.ts';
import { type Cluster, explained, findJob } from './cluster.ts';
import { followJob } from './follow.ts';
import { forwardPort } from './port-forward.ts';

const AFTERWARDS = 'With spark.eventLog.enabled, `ringside history` shows a Job after it ends.';

async function tokenOf({ client, namespace }: Cluster, job: Job): Promise<string> {
  const name = secretName(job);
  const found = await client.get(secrets, { namespace, name });
  const secret = found && secretValues(found).get(SECRET_KEY);
  if (secret === undefined) throw new RingsideError('NO_UI', `The Secret ${name}, which has the Job's key, is gone.`);
  return uiToken(secret);
}

/** Lasts until the Job ends. Each attempt has a token of its own, and so an address. */
export async function forwardUi(cluster: Cluster, given: string, port: number): Promise<void> {
  const job = await findJob(cluster, given);
  const { name } = job.metadata;
  if (isFinished(job.status))
    throw new RingsideError('NO_UI', `Job ${name} has ended, and its UI with it. ${AFTERWARDS}`);

  // Spark's own has no token, and so is off unless it is asked for.
  const onSpark = runsOnSpark(job);
  const enabled = jobSpec.safeParse(job.spec).data?.conf?.['spark.ui.enabled'] ?? String(!onSpark);
  if (enabled.toLowerCase() !== 'true')
    throw new RingsideError('NO_UI', `Job ${name} has no UI. For one, set spark.ui.enabled to true in its conf.`);

  let pod = '';
  const warn = (error: unknown) => note(`Warning: ${explained(error, cluster).detail}`);
  using forwarding = await forwardPort(cluster, port, () => ({ pod, port: UI_PORT }), warn);

  const last = await followJob(cluster, job, {
    async seen(status) {
      if (status.phase !== 'Running' || status.driverPod === undefined || status.driverPod === pod) return;
      const query = onSpark ? '' : `?${UI_TOKEN_PARAMETER}=${await tokenOf(cluster, { ...job, status })}`;
      pod = status.driverPod;
      note(`The UI of ${name} is at this address until the Job ends, or you press Ctrl-C:`);
      await print(`http://127.0.0.1:${forwarding.port}/${query}\n`);
    },
  });
  note(`Job ${name} has ended: ${last.phase}. ${AFTERWARDS}`);
}
