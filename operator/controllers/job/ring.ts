/** How a Job finds its ring, and what it may have of it. */
import { z } from 'zod';

import { didYouMean } from '../../../engine/protocol/wording.ts';
import type { Job } from '../../api/job.ts';
import type { Verdict } from '../../api/job-status.ts';
import { type Identity, keyOf } from '../../api/metadata.ts';
import type { Ring } from '../../api/ring.ts';
import { asAdopted } from '../../pods/ring-access.ts';
import type { Observation } from './model.ts';
import type { Plan } from './plan.ts';

const namesRing = z.object({ ring: z.string(), ringNamespace: z.string().optional() });

export function ringKeyOf(job: Job): string | undefined {
  const named = namesRing.safeParse(job.spec).data;
  return named && keyOf({ namespace: named.ringNamespace ?? job.metadata.namespace, name: named.ring });
}

export function admits({ metadata, spec }: Ring, namespace: string): boolean {
  return metadata.namespace === namespace || (spec.allowedNamespaces?.includes(namespace) ?? false);
}

function wantedBy({ spec, namespace }: Plan): Identity {
  return { namespace: spec.ringNamespace ?? namespace, name: spec.ring ?? '' };
}

function admitting(plan: Plan, rings: readonly Ring[]): Ring | undefined {
  const ring = rings.find(({ metadata }) => keyOf(metadata) === keyOf(wantedBy(plan)));
  return ring && admits(ring, plan.namespace) ? asAdopted(ring) : undefined;
}

/** The ring as the Job has it: with no members but its datacenter's, and no Secrets but those of the Job's namespace. */
export function ringOf(plan: Plan, rings: readonly Ring[]): Ring | undefined {
  const ring = admitting(plan, rings);
  if (!ring) return undefined;

  const { credentials, tls, datacenter } = plan.spec;
  const lent = ring.metadata.namespace === plan.namespace ? ring.spec : undefined;
  const spec = {
    ...ring.spec,
    credentials: credentials ?? lent?.credentials,
    tls: ring.spec.tls && { ...ring.spec.tls, ca: tls?.ca ?? lent?.tls?.ca, client: tls?.client ?? lent?.tls?.client },
  };
  if (datacenter === undefined || !ring.status) return { ...ring, spec };

  const size = ring.status.datacenters?.find(({ name }) => name === datacenter)?.size;
  const members = ring.status.members?.filter((member) => member.datacenter === datacenter);
  return { ...ring, spec, status: { ...ring.status, size, members } };
}

/** A ring that does not list a namespace is, to that namespace, the same as none. */
function notFound(plan: Plan, rings: readonly Ring[]): Verdict {
  const { namespace, name } = wantedBy(plan);
  const absent = `CassandraRing "${name}" does not exist in namespace ${namespace}`;
  if (namespace !== plan.namespace) {
    const message = `${absent}, or does not list ${plan.namespace} in its spec.allowedNamespaces (spec.ringNamespace).`;
    return { reason: 'RingNotFound', message };
  }

  const names = rings.map(({ metadata }) => metadata.name);
  return { reason: 'RingNotFound', message: `${absent} (spec.ring).${didYouMean(name, names)}` };
}

function accessFault({ spec, conf }: Plan, { spec: asked }: Ring, { spec: had }: Ring): string | undefined {
  if (spec.tls && !asked.tls) return 'spec.tls is given, but the ring has no tls.';

  const decided = [
    'connection.host',
    'connection.port',
    ...(had.credentials ? ['auth.'] : []),
    ...(had.tls ? ['connection.ssl.'] : []),
  ];
  const clash = Object.keys(conf).find((key) => decided.some((start) => key.startsWith(`spark.cassandra.${start}`)));
  if (clash) return `spec.conf["${clash}"] contradicts spec.ring, which sets it. Remove one of them.`;

  const lacking = [
    ...(asked.credentials && !had.credentials && !conf['spark.cassandra.auth.username'] ? ['spec.credentials'] : []),
    ...(asked.tls?.ca && !had.tls?.ca ? ['spec.tls.ca'] : []),
    ...(asked.tls?.client && !had.tls?.client ? ['spec.tls.client'] : []),
  ];
  return lacking.length > 0 ? `A ring lends no Secret to another namespace. Give ${lacking.join(' and ')}.` : undefined;
}

function readinessProblem({ spec, policy, namespace }: Plan, { metadata, status }: Ring): Verdict | undefined {
  const notReady = (why: string): Verdict => ({
    reason: 'RingNotReady',
    message: `CassandraRing "${metadata.name}" is not ready (spec.ring). ${why}`,
  });
  if (status?.observedGeneration !== metadata.generation) return notReady('It has not been read yet.');
  if (status.phase !== 'Ready') {
    // The message can quote the names of Secrets and roles, and a pod's log.
    return notReady(metadata.namespace === namespace ? status.message : `Its reason is ${status.reason}.`);
  }

  if (spec.datacenter !== undefined && status.size === undefined) {
    const names = (status.datacenters ?? []).map(({ name }) => `"${name}"`).join(', ');
    const message = `The ring has no datacenter "${spec.datacenter}" (spec.datacenter), only ${names}.`;
    return { reason: 'DatacenterNotFound', message };
  }
  if (policy.placement === 'required' && !status.members?.some(({ node }) => node !== undefined)) {
    return notReady('None of its members is on a known node, and spec.executors.placement is required.');
  }
  return undefined;
}

export function ringProblem(plan: Plan, { rings }: Observation): Verdict | undefined {
  if (plan.spec.ring === undefined) return undefined;

  const [whole, own] = [admitting(plan, rings), ringOf(plan, rings)];
  if (!whole || !own) return notFound(plan, rings);

  const fault = accessFault(plan, whole, own);
  return fault === undefined ? readinessProblem(plan, own) : { reason: 'InvalidSpec', message: fault };
}
