/** A Job's spec, checked and with its defaults filled in. */
import { declaredSettings, Settings } from '../../../engine/config/settings.ts';
import { didYouMean, messageOf } from '../../../engine/protocol/wording.ts';
import { describeIssues } from '../../api/fields.ts';
import type { Job } from '../../api/job.ts';
import { type JobSpec, jobSpec, reservedSettings } from '../../api/job-spec.ts';
import type { Verdict } from '../../api/job-status.ts';
import type { Program } from '../../pods/driver.ts';
import type { Image } from '../../pods/job-pod.ts';
import type { Role } from '../../pods/names.ts';
import { type Overlay, overlaysOf } from '../../pods/overlay.ts';
import { checkOverlays } from '../../pods/overlay-limits.ts';
import { checkMountPaths } from '../../pods/volumes.ts';
import { confinedTo } from './datacenter.ts';
import { hostPathRefusal } from './storage.ts';
import { type Sizing, sizingKeys, sizingOf } from './sizing.ts';
import { checkedForSpark } from './spark/plan.ts';

/** What the operator's administrator has decided for every Job. */
export interface JobDefaults {
  readonly image: string;
  readonly imagePullPolicy?: string | undefined;
  /** Without it, no Job runs on Spark. */
  readonly sparkImage?: string | undefined;
  readonly allowedHostPaths: readonly string[];
  readonly priorityClass?: string | undefined;
  readonly clusterDomain: string;
}

export interface Plan extends Sizing {
  readonly namespace: string;
  readonly spec: JobSpec;
  readonly program: Program;
  readonly image: Image;
  readonly overlays: Readonly<Record<Role, readonly Overlay[]>>;
  /** The settings that go to the driver. */
  readonly conf: Readonly<Record<string, string>>;
}

function programOf({ sql, script, runtime }: JobSpec): Program {
  if (sql !== undefined) return { from: 'text', file: 'job.sql', text: sql };
  if (script?.inline !== undefined)
    return { from: 'text', file: runtime === 'spark' ? 'job.py' : 'job.ts', text: script.inline };
  if (script?.configMap) return { from: 'configMap', ...script.configMap };
  if (script?.path !== undefined) return { from: 'image', path: script.path };
  throw new Error('Give spec.sql or spec.script.');
}

function driverConf({ conf = {} }: JobSpec): Record<string, string> {
  const entries = Object.entries(conf).filter(([key]) => !sizingKeys.includes(key));
  for (const [key, value] of entries) {
    const instead = reservedSettings.get(key);
    if (instead) throw new Error(`spec.conf["${key}"] is decided by the operator. Use ${instead}.`);
    try {
      Settings.defaults.with({ [key]: value });
    } catch (error) {
      // The engine cannot suggest a key that only the operator knows.
      const suggestion = declaredSettings.has(key) ? '' : didYouMean(key, sizingKeys);
      const message = suggestion ? `There is no setting "${key}".${suggestion}` : messageOf(error);
      throw new Error(`spec.conf: ${message}`, { cause: error });
    }
  }
  return Object.fromEntries(entries);
}

function checkedOverlays(spec: JobSpec, role: Role, { priorityClass }: JobDefaults): Overlay[] {
  const overlays = overlaysOf(spec, role, priorityClass);
  checkOverlays(overlays, role);
  return overlays;
}

/** The plan, or why the Job can never run. */
export function planOf(job: Job, defaults: JobDefaults): Plan | Verdict {
  const parsed = jobSpec.safeParse(job.spec);
  if (!parsed.success) return { reason: 'InvalidSpec', message: describeIssues(parsed.error) };

  const spec = parsed.data;
  const onSpark = spec.runtime === 'spark';
  const image = {
    name: spec.image ?? (onSpark ? (defaults.sparkImage ?? '') : defaults.image),
    pullPolicy: spec.imagePullPolicy ?? (spec.image === undefined ? defaults.imagePullPolicy : undefined),
    pullSecrets: spec.imagePullSecrets ?? [],
  };
  try {
    checkMountPaths(spec.volumes);
    const overlays = {
      driver: checkedOverlays(spec, 'driver', defaults),
      executor: checkedOverlays(spec, 'executor', defaults),
    };
    const { namespace } = job.metadata;
    const parts = { ...sizingOf(spec), namespace, spec, image, overlays, program: programOf(spec) };
    const conf = confinedTo(spec.datacenter, onSpark ? checkedForSpark(spec, parts) : driverConf(spec));
    const plan = { ...parts, conf };
    return hostPathRefusal(spec, defaults.allowedHostPaths) ?? plan;
  } catch (error) {
    return { reason: 'InvalidSpec', message: messageOf(error) };
  }
}
