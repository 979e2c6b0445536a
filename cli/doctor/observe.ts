/** What `ringside doctor` reads of a cluster. It changes nothing. */
import { z } from 'zod';

import type { Job } from '../../operator/api/job.ts';
import { API_VERSION, GROUP, metadata } from '../../operator/api/metadata.ts';
import type { Ring } from '../../operator/api/ring.ts';
import { hasCode } from '../../operator/kube/connection.ts';
import { jobs, rings, storageClasses } from '../../operator/kube/resources.ts';
import type { Cluster } from '../cluster/cluster.ts';

/** What each command asks of the API server. */
export const PERMISSIONS = [
  { verb: 'create', group: GROUP, resource: 'jobs', for: 'submit', isEssential: true },
  { verb: 'get', group: GROUP, resource: 'jobs', for: 'submit, status and logs', isEssential: true },
  { verb: 'list', group: GROUP, resource: 'jobs', for: 'status', isEssential: false },
  { verb: 'list', group: GROUP, resource: 'cassandrarings', for: 'doctor', isEssential: false },
  { verb: 'get', group: '', resource: 'pods/log', for: 'submit and logs', isEssential: true },
  { verb: 'list', group: '', resource: 'pods', for: 'logs', isEssential: false },
  { verb: 'create', group: '', resource: 'configmaps', for: 'submit, with packages', isEssential: false },
  { verb: 'patch', group: '', resource: 'configmaps', for: 'submit, with packages', isEssential: false },
  { verb: 'get', group: '', resource: 'secrets', for: 'ui', isEssential: false },
  { verb: 'create', group: '', resource: 'pods/portforward', for: 'ui', isEssential: false },
] as const;

export type Permission = (typeof PERMISSIONS)[number];

const deployment = z.object({
  metadata,
  spec: z.object({
    template: z.object({
      spec: z.object({ containers: z.array(z.object({ args: z.array(z.string()).default([]) })) }),
    }),
  }),
  status: z.object({ availableReplicas: z.number().default(0) }).prefault({}),
});

const deployments = { apiVersion: 'apps/v1', kind: 'Deployment', plural: 'deployments', schema: deployment };

const storageClass = z.object({ metadata, volumeBindingMode: z.string().default('Immediate') });

export interface Operator {
  readonly namespace: string;
  readonly name: string;
  readonly available: number;
  /** Empty if it serves all. */
  readonly serves: readonly string[];
}

/** An ordinary user may not read what is outside their namespace. */
export type OrDenied<Value> = Value | 'denied';

export interface Facts {
  readonly nowMs: number;
  readonly server: string;
  readonly context: string;
  readonly namespace: string;
  readonly version: string;
  /** The plurals of Ringside's kinds that the server knows. */
  readonly kinds: readonly string[];
  readonly namespaceExists: OrDenied<boolean>;
  readonly lacking: readonly Permission[];
  readonly operators: OrDenied<readonly Operator[]>;
  readonly jobs: OrDenied<readonly Job[]>;
  readonly rings: OrDenied<readonly Ring[]>;
  readonly storageClasses: OrDenied<readonly z.infer<typeof storageClass>[]>;
}

async function answer<Value>(request: Promise<Value>, ifAbsent: Value): Promise<OrDenied<Value>> {
  try {
    return await request;
  } catch (error) {
    if (hasCode(error, 403)) return 'denied';
    if (hasCode(error, 404)) return ifAbsent;
    throw error;
  }
}

async function isAllowed({ connection, namespace }: Cluster, { verb, group, resource: path }: Permission) {
  const [resource, subresource] = path.split('/');
  const review = await connection.json({
    method: 'POST',
    path: '/apis/authorization.k8s.io/v1/selfsubjectaccessreviews',
    body: { spec: { resourceAttributes: { namespace, verb, group, resource, subresource } } },
  });
  return z.object({ status: z.object({ allowed: z.boolean() }) }).parse(review).status.allowed;
}

async function operatorsIn({ client }: Cluster): Promise<Operator[]> {
  const labelSelector = 'app.kubernetes.io/name=ringside';
  return (await client.list(deployments, { labelSelector })).flatMap(
    ({ metadata: { namespace, name }, spec, status }) => {
      const args = spec.template.spec.containers.flatMap((container) => container.args);
      const serves = args.flatMap((arg) => /^--namespace=(.*)/.exec(arg)?.[1] ?? []);
      return args[0] === 'operator' ? [{ namespace, name, available: status.availableReplicas, serves }] : [];
    },
  );
}

export async function observe(cluster: Cluster): Promise<Facts> {
  const { connection, client, config, namespace } = cluster;
  const get = (path: string) => connection.json({ method: 'GET', path });
  const { gitVersion } = z.object({ gitVersion: z.string() }).parse(await get('/version'));

  const allowed = await Promise.all(PERMISSIONS.map((permission) => isAllowed(cluster, permission)));
  const discovered = z.object({ resources: z.array(z.object({ name: z.string() })) });
  const kinds = discovered.safeParse(await answer(get(`/apis/${API_VERSION}`), undefined)).data?.resources ?? [];

  return {
    nowMs: Date.now(),
    server: config.getCurrentCluster()?.server ?? '',
    context: config.currentContext,
    namespace,
    version: gitVersion,
    kinds: kinds.map(({ name }) => name),
    namespaceExists: await answer(get(`/api/v1/namespaces/${encodeURIComponent(namespace)}`).then(Boolean), false),
    lacking: PERMISSIONS.filter((_permission, index) => !allowed[index]),
    operators: await answer(operatorsIn(cluster), []),
    jobs: await answer(client.list(jobs, { namespace }), []),
    rings: await answer(client.list(rings, { namespace }), []),
    storageClasses: await answer(client.list({ ...storageClasses, schema: storageClass }), []),
  };
}
