import { z } from 'zod';

import { timestamp } from './fields.ts';

const condition = z.object({
  type: z.string().describe('What the condition is about.'),
  status: z.enum(['True', 'False', 'Unknown']).describe('Whether it holds.'),
  reason: z.string().describe('Why, in one word.'),
  message: z.string().describe('Why, in a sentence.'),
  lastTransitionTime: timestamp.describe('When `status` last changed.'),
});

export type Condition = z.infer<typeof condition>;

export const conditions = z
  .array(condition)
  .meta({ 'x-kubernetes-list-type': 'map', 'x-kubernetes-list-map-keys': ['type'] });

/** What follows `phase` in the status of every kind. */
export const explanation = {
  reason: z.string().describe('Why it is in this phase, in one word.'),
  message: z.string().describe('Why, in a sentence.'),
};

/** Kubernetes keeps times to the second. */
export function timestampOf(nowMs: number): string {
  return new Date(nowMs).toISOString().replace(/\.\d+Z$/, 'Z');
}

/** The conditions with one of them set. Its time moves only when its status does. */
export function withCondition(
  existing: readonly Condition[],
  given: Omit<Condition, 'lastTransitionTime'>,
  nowMs: number,
): Condition[] {
  const old = existing.find(({ type }) => type === given.type);
  const set = {
    ...given,
    lastTransitionTime: old?.status === given.status ? old.lastTransitionTime : timestampOf(nowMs),
  };
  return old ? existing.map((each) => (each === old ? set : each)) : [...existing, set];
}
