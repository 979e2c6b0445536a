/** What a Job may not ask of its pods: what the operator must decide, and access to the node. */
import { z } from 'zod';

import { GROUP } from '../api/metadata.ts';
import { SCHEDULED_TIME_VARIABLE } from '../api/scheduled-job.ts';
import type { Role } from './names.ts';
import type { Overlay } from './overlay.ts';

const decided = (instead: string) => z.never(`is decided by the operator${instead && `; use ${instead}`}`).optional();

const ON_HOST = 'would give a Job access to its node';
const off = z.literal(false, ON_HOST).optional();

const ownKeys = z
  .record(z.string(), z.string())
  .refine((map) => !Object.keys(map).some((key) => key.startsWith(`${GROUP}/`)), `may not use the prefix ${GROUP}/`)
  .optional();

const variable = z.object({
  name: z
    .string()
    .refine(
      (name) => !name.startsWith('RINGSIDE_') || name === SCHEDULED_TIME_VARIABLE,
      'may not start with RINGSIDE_',
    ),
});

const container = z.looseObject({
  name: z.string(),
  env: z.array(variable).optional(),
  securityContext: z
    .object({
      privileged: off,
      procMount: z.literal('Default', ON_HOST).optional(),
      capabilities: z.object({ add: z.array(z.literal('NET_BIND_SERVICE', ON_HOST)).optional() }).optional(),
    })
    .optional(),
});

const amounts = z.object({ memory: decided('the field memory') }).optional();

const mainContainer = z.object({
  image: decided('spec.image'),
  command: decided('spec.script'),
  args: decided('spec.args'),
  restartPolicy: decided('spec.retry'),
  terminationMessagePath: decided(''),
  terminationMessagePolicy: decided(''),
  resources: z.object({ requests: amounts, limits: amounts }).optional(),
});

/** The parts of a template that are checked. The API server checks the rest. */
const permitted = z.object({
  metadata: z.object({ labels: ownKeys, annotations: ownKeys }).optional(),
  spec: z
    .object({
      restartPolicy: decided('spec.retry'),
      activeDeadlineSeconds: decided('spec.runDeadline'),
      nodeName: decided('nodeSelector'),
      hostNetwork: off,
      hostPID: off,
      hostIPC: off,
      volumes: z
        .array(
          z.object({
            hostPath: z.object({ path: z.string() }).optional(),
            persistentVolumeClaim: z.object({ claimName: z.string() }).optional(),
          }),
        )
        .optional(),
      containers: z.array(container).optional(),
      initContainers: z.array(container).optional(),
    })
    .optional(),
});

function refuse({ place }: Overlay, issue: z.core.$ZodIssue | undefined, within: PropertyKey[] = []): never {
  const path = [...within, ...(issue?.path ?? [])];
  // Of the fields that are turned into a template, only `env` can be at fault.
  const shown = place.endsWith('podTemplate') ? path : path.slice(path.indexOf('env'));
  throw new Error(`${place}.${z.core.toDotPath(shown)}: ${issue?.message ?? 'is not allowed'}.`);
}

/** Throws an error that names the field which a Job may not set. */
export function checkOverlays(overlays: readonly Overlay[], role: Role): void {
  for (const overlay of overlays) {
    const { data, error } = permitted.safeParse(overlay.template);
    if (error) refuse(overlay, error.issues[0]);

    for (const [index, each] of (data.spec?.containers ?? []).entries()) {
      const issue = each.name === role ? mainContainer.safeParse(each).error?.issues[0] : undefined;
      if (issue) refuse(overlay, issue, ['spec', 'containers', index]);
    }
  }
}
