import { DRIVER_PORT } from '../../engine/protocol/control.ts';
import { executorArguments, executorVariables } from '../../engine/protocol/launch.ts';
import { METRICS_PORT, METRICS_PORT_NAME } from '../../engine/protocol/prometheus.ts';
import type { Site, Topology } from '../allocation/site.ts';
import type { Job } from '../api/job.ts';
import type { V1Pod } from '../kube/manifests.ts';
import { affinityFor } from './affinity.ts';
import { fromField, type Image, jobPod, type Resources } from './job-pod.ts';
import { annotations, executorName, labels } from './names.ts';
import type { Overlay } from './overlay.ts';
import type { ShuffleDisk } from './shuffle.ts';
import type { Attachments } from './volumes.ts';

/** What all the executors of a Job have in common. */
export interface ExecutorParts {
  readonly driverHost: string;
  readonly image: Image;
  readonly resources: Resources;
  readonly attachments: Attachments;
  readonly overlays: readonly Overlay[];
  readonly cores: number;
  readonly disk: ShuffleDisk;
  readonly topology: Topology;
}

/** What an executor whose pod is deleted has for finishing its tasks and moving its blocks. */
export const DRAIN_SECONDS = 60;

export function executorPod(job: Job, parts: ExecutorParts, id: number, site: Site | undefined): V1Pod {
  const { driverHost, image, resources, cores, disk, topology } = parts;

  return jobPod(job, {
    role: 'executor',
    name: executorName(job, id),
    image,
    resources,
    attachments: parts.attachments,
    overlays: parts.overlays,
    metadata: {
      labels: { [labels.executorId]: String(id) },
      annotations: site && { [annotations.site]: JSON.stringify(site) },
    },
    container: {
      args: executorArguments({
        id: String(id),
        driverHost,
        driverPort: DRIVER_PORT,
        host: '$(RINGSIDE_POD_IP)',
        node: '$(RINGSIDE_NODE_NAME)',
        cores,
        memoryBytes: resources.memoryBytes,
        localDir: disk.mount.mountPath,
      }),
      env: [
        fromField('RINGSIDE_POD_IP', 'status.podIP'),
        fromField('RINGSIDE_NODE_NAME', 'spec.nodeName'),
        ...Object.entries(executorVariables(cores)).map(([name, value]) => ({ name, value })),
      ],
      ports: [{ name: METRICS_PORT_NAME, containerPort: METRICS_PORT }],
      volumeMounts: [disk.mount],
      resources: { requests: disk.requests },
    },
    spec: {
      terminationGracePeriodSeconds: DRAIN_SECONDS,
      volumes: [disk.volume],
      affinity: site && affinityFor(site, topology),
    },
  });
}
