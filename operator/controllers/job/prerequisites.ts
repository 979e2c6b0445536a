/** What must exist before a Job's driver is created. */
import { didYouMean } from '../../../engine/protocol/wording.ts';
import type { Verdict } from '../../api/job-status.ts';
import type { Ring } from '../../api/ring.ts';
import type { Observation, References } from './model.ts';
import type { Plan } from './plan.ts';
import { sharedVolumeRefusal } from './storage.ts';

export function ringOf({ spec }: Plan, rings: readonly Ring[]): Ring | undefined {
  return rings.find(({ metadata }) => metadata.name === spec.ring);
}

function ringProblem(plan: Plan, { job, rings }: Observation): Verdict | undefined {
  const name = plan.spec.ring;
  if (name === undefined) return undefined;

  const ring = ringOf(plan, rings);
  if (!ring) {
    const suggestion = didYouMean(
      name,
      rings.map(({ metadata }) => metadata.name),
    );
    const message = `CassandraRing "${name}" does not exist in namespace ${job.metadata.namespace} (spec.ring).${suggestion}`;
    return { reason: 'RingNotFound', message };
  }

  const { credentials, tls } = ring.spec;
  const decided = [
    'connection.host',
    'connection.port',
    ...(credentials ? ['auth.'] : []),
    ...(tls ? ['connection.ssl.'] : []),
  ];
  const clash = Object.keys(plan.conf).find((key) =>
    decided.some((start) => key.startsWith(`spark.cassandra.${start}`)),
  );
  if (clash)
    return {
      reason: 'InvalidSpec',
      message: `spec.conf["${clash}"] contradicts spec.ring, which sets it. Remove one of them.`,
    };

  const notReady = (why: string): Verdict => ({
    reason: 'RingNotReady',
    message: `CassandraRing "${name}" is not ready (spec.ring). ${why}`,
  });
  if (ring.status?.observedGeneration !== ring.metadata.generation) return notReady('It has not been read yet.');
  if (ring.status.phase !== 'Ready') return notReady(ring.status.message);
  if (plan.policy.placement === 'required' && !ring.status.members?.some(({ node }) => node !== undefined)) {
    return notReady('None of its members is on a known node, and spec.executors.placement is required.');
  }
  return undefined;
}

function scriptProblem({ program }: Plan, { configMapKeys }: References): Verdict | undefined {
  if (program.from !== 'configMap' || configMapKeys?.includes(program.key)) return undefined;
  const message = configMapKeys
    ? `ConfigMap "${program.name}" has no key "${program.key}" (spec.script.configMap.key).${didYouMean(program.key, configMapKeys)}`
    : `ConfigMap "${program.name}" does not exist (spec.script.configMap.name).`;
  return { reason: 'ConfigMapNotFound', message };
}

function storageProblem({ spec }: Plan, { storageClasses = [] }: References): Verdict | undefined {
  const name = spec.shuffle?.storageClass;
  if (name === undefined || storageClasses.includes(name)) return undefined;
  const message = `StorageClass "${name}" does not exist (spec.shuffle.storageClass).${didYouMean(name, storageClasses)}`;
  return { reason: 'StorageClassNotFound', message };
}

function volumeProblem({ missingVolume }: References): Verdict | undefined {
  if (!missingVolume) return undefined;
  const { kind, name, index } = missingVolume;
  return { reason: 'VolumeNotFound', message: `${kind} "${name}" does not exist (spec.volumes[${index}]).` };
}

export function unmetPrerequisite(plan: Plan, observed: Observation): Verdict | undefined {
  return (
    ringProblem(plan, observed) ??
    sharedVolumeRefusal(plan.spec, observed.job.metadata.namespace, observed.rings) ??
    scriptProblem(plan, observed.references) ??
    storageProblem(plan, observed.references) ??
    volumeProblem(observed.references)
  );
}
