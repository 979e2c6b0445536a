/** The template from which a Spark driver makes its executors' pods. */
import type { Job } from '../../api/job.ts';
import type { V1Pod, V1PodSpec } from '../../kube/manifests.ts';
import { onNode } from '../affinity.ts';
import { type Program, SCRIPT_FOLDER, scriptMounts } from '../driver.ts';
import { DRAIN_SECONDS, type ExecutorParts } from '../executor.ts';
import { jobPod } from '../job-pod.ts';
import { labels, stem } from '../names.ts';

export interface TemplateParts extends Omit<ExecutorParts, 'driverHost' | 'cores' | 'topology'> {
  readonly program: Program;
  /** The ring's. */
  readonly nodes: readonly string[];
  readonly placement: 'preferred' | 'required';
}

/** Spark takes a volume with such a name for its local folder. */
const LOCAL_FOLDER_VOLUME = 'spark-local-dir-shuffle';

/** A larger skew weighs less in the scheduler's score. This one spreads executors, but never outweighs the ring's nodes. */
const SKEW = 5;

function placed(job: Job, { nodes, placement }: TemplateParts): Partial<V1PodSpec> {
  if (nodes.length === 0) return {};

  const terms = [...new Set(nodes)].map(onNode);
  const nodeAffinity =
    placement === 'required'
      ? { requiredDuringSchedulingIgnoredDuringExecution: { nodeSelectorTerms: terms } }
      : { preferredDuringSchedulingIgnoredDuringExecution: terms.map((preference) => ({ weight: 100, preference })) };
  const spread = {
    topologyKey: 'kubernetes.io/hostname',
    maxSkew: SKEW,
    whenUnsatisfiable: 'ScheduleAnyway',
    labelSelector: { matchLabels: { [labels.jobUid]: job.metadata.uid, [labels.role]: 'executor' } },
  };
  return { affinity: { nodeAffinity }, topologySpreadConstraints: [spread] };
}

export function executorTemplate(job: Job, parts: TemplateParts): V1Pod {
  const { disk, program } = parts;
  const script = scriptMounts(program);

  const { metadata, spec } = jobPod(job, {
    ...parts,
    role: 'executor',
    name: `${stem(job)}-exec`,
    metadata: {},
    container: {
      // Python's workers import what the program did.
      env: program.from === 'configMap' ? [{ name: 'PYTHONPATH', value: SCRIPT_FOLDER }] : [],
      volumeMounts: [{ ...disk.mount, name: LOCAL_FOLDER_VOLUME }, ...script.mounts],
      resources: { requests: disk.requests },
    },
    spec: {
      ...placed(job, parts),
      terminationGracePeriodSeconds: DRAIN_SECONDS,
      volumes: [{ ...disk.volume, name: LOCAL_FOLDER_VOLUME }, ...script.volumes],
    },
  });

  // Spark makes the driver's pod the controller, and a pod can have only one.
  return { metadata: { ...metadata, ownerReferences: undefined }, spec };
}
