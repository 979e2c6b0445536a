/** Lays what a Job asks of its pods over the pods that the operator has built. */
import type { JobSpec } from '../api/job-spec.ts';
import type { PodTemplate, RoleFields } from '../api/pod-fields.ts';
import type { V1Pod } from '../kube/manifests.ts';
import type { Role } from './names.ts';

/** A template, and the part of the spec that it comes from. */
export interface Overlay {
  readonly place: string;
  readonly template: PodTemplate;
}

const ROLE_FIELD = { driver: 'driver', executor: 'executors' } as const;

function templateOf(fields: RoleFields, role: Role): PodTemplate {
  const { env, serviceAccountName, tolerations, nodeSelector, schedulerName, priorityClassName } = fields;
  return {
    spec: {
      ...{ serviceAccountName, tolerations, nodeSelector, schedulerName, priorityClassName },
      automountServiceAccountToken: serviceAccountName === undefined ? undefined : true,
      containers: [{ name: role, env }],
    },
  };
}

/** From the most general to the most particular, which is the order in which they are laid. */
export function overlaysOf(spec: JobSpec, role: Role, defaultPriorityClass: string | undefined): Overlay[] {
  const own = spec[ROLE_FIELD[role]] ?? {};
  const place = `spec.${ROLE_FIELD[role]}`;
  return [
    { place: 'spec', template: templateOf({ ...spec, priorityClassName: defaultPriorityClass }, role) },
    { place, template: templateOf(own, role) },
    { place: `${place}.podTemplate`, template: own.podTemplate ?? {} },
  ];
}

type Fields = Record<string, unknown>;

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function nameOf(item: unknown): unknown {
  return isFields(item) ? item.name : undefined;
}

function mergeLists(base: unknown[], over: unknown[], field: string): unknown[] {
  // A node must meet any one term, so the pod's terms and the template's can both hold only in pairs.
  if (field === 'nodeSelectorTerms') return base.flatMap((ours) => over.map((theirs) => merge(ours, theirs)));
  if (field !== 'containers' && field !== 'env') return [...base, ...over];

  const twin = (item: unknown, among: unknown[]) => among.find((other) => nameOf(other) === nameOf(item));
  if (field === 'env') return [...base.filter((item) => !twin(item, over)), ...over];
  return [...base.map((item) => merge(item, twin(item, over))), ...over.filter((item) => !twin(item, base))];
}

/** Objects are merged and lists joined. Containers of one name are merged, and a variable replaces its namesake. */
function merge(base: unknown, over: unknown, field = ''): unknown {
  if (Array.isArray(base) && Array.isArray(over)) return mergeLists(base, over, field);
  if (!isFields(base) || !isFields(over)) return over ?? base;

  const [ours, theirs] = [new Map(Object.entries(base)), new Map(Object.entries(over))];
  const names = new Set([...ours.keys(), ...theirs.keys()]);
  return Object.fromEntries([...names].map((name) => [name, merge(ours.get(name), theirs.get(name), name)]));
}

export function withOverlays(pod: V1Pod, overlays: readonly Overlay[]): V1Pod {
  return overlays.reduce<unknown>((merged, { template }) => merge(merged, template), pod) as V1Pod;
}
