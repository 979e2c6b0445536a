/** What must exist before a Job's driver is created. */
import { didYouMean } from '../../../engine/protocol/wording.ts';
import type { Verdict } from '../../api/job-status.ts';
import type { Observation, References } from './model.ts';
import type { Plan } from './plan.ts';
import { ringProblem } from './ring.ts';
import { sharedVolumeRefusal } from './storage.ts';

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
