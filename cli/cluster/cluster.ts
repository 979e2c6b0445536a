/** A command's way into a cluster, and what it says when that fails. */
import type { KubeConfig } from '@kubernetes/client-node';

import { messageOf, RingsideError } from '../../engine/errors/error.ts';
import { didYouMean } from '../../engine/errors/suggest.ts';
import type { Job } from '../../operator/api/job.ts';
import { Client } from '../../operator/kube/client.ts';
import { ApiError, Connection, hasCode } from '../../operator/kube/connection.ts';
import { jobs } from '../../operator/kube/resources.ts';
import { CommandError } from '../exit.ts';
import type { ClusterFlags } from '../flags.ts';
import { harmless } from '../terminal.ts';
import { chosenCluster } from './kubeconfig.ts';

export interface Cluster {
  readonly config: KubeConfig;
  readonly connection: Connection;
  readonly client: Client;
  readonly namespace: string;
  /** The flags that chose it, to repeat in a command that is suggested. */
  readonly flags: string;
}

const DOCTOR = '`ringside doctor` checks the cluster.';

function repeated({ kubeconfig, context, namespace }: ClusterFlags): string {
  const given = Object.entries({ '--kubeconfig': kubeconfig, '--context': context, '-n': namespace });
  return given.map(([flag, value]) => (value === undefined ? '' : ` ${flag} ${value}`)).join('');
}

/** Whether the same request may succeed in a moment. */
export function isPassing(error: unknown): boolean {
  return error instanceof ApiError ? error.code >= 500 || error.code === 429 : !(error instanceof RingsideError);
}

export function explained(error: unknown, { config }: Pick<Cluster, 'config'>): RingsideError {
  if (error instanceof RingsideError) return error;
  const message = harmless(messageOf(error instanceof AggregateError ? error.errors[0] : error));
  const where = `${config.getCurrentCluster()?.server ?? ''} (context ${config.currentContext})`;

  if (hasCode(error, 401))
    return new CommandError('cluster', 'UNAUTHORIZED', `${where} does not accept your credentials. Log in again.`);
  if (hasCode(error, 403)) return new CommandError('cluster', 'FORBIDDEN', `${message}. ${DOCTOR}`);
  // A kind that the server does not know gets a bare 404, and a missing object one with its name.
  if (hasCode(error, 404) && /page not found|could not find the requested resource/.test(message))
    return new RingsideError('NOT_INSTALLED', `Ringside is not installed in ${where}. ${DOCTOR}`);
  if (!isPassing(error)) return new RingsideError('REFUSED_BY_CLUSTER', message);
  return new CommandError('cluster', 'CLUSTER_UNREACHABLE', `Cannot reach ${where}: ${message}`);
}

export async function withCluster(flags: ClusterFlags, work: (cluster: Cluster) => Promise<void>): Promise<void> {
  const { config, namespace } = chosenCluster(flags);
  const connection = new Connection(config);
  try {
    await work({ config, connection, client: new Client(connection), namespace, flags: repeated(flags) });
  } catch (error) {
    throw explained(error, { config });
  } finally {
    connection.close();
  }
}

/** Also takes the name as kubectl writes it: `rjob/NAME`. */
export async function findJob({ client, namespace }: Cluster, given: string): Promise<Job> {
  const name = given.replace(/^(rjobs?|jobs?(\.ringside\.dev)?)\//, '');
  const job = name === '' ? undefined : await client.get(jobs, { namespace, name });
  if (job) return job;

  const names = (await client.list(jobs, { namespace })).map(({ metadata }) => metadata.name);
  const hint = didYouMean(name, names) || ' `ringside status -A` lists those of every namespace.';
  throw new RingsideError('JOB_NOT_FOUND', `There is no Job "${name}" in the namespace ${namespace}.${hint}`);
}

export function podPath({ namespace }: Cluster, pod: string): string {
  return `/api/v1/namespaces/${encodeURIComponent(namespace)}/pods/${encodeURIComponent(pod)}`;
}
