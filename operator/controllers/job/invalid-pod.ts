import type { Verdict } from '../../api/job-status.ts';

/**
 * The verdict on a Job whose pod the API server refused in these words, if the pod is wrong in itself. Policies and quotas use the
 * same codes as validation does, and only the words tell them apart.
 */
export function invalidPodVerdict(refusal: string | undefined): Verdict | undefined {
  if (!/^Pod (".*" is invalid: |in version "v1" cannot be handled as a Pod)/.test(refusal ?? '')) return undefined;
  return { reason: 'InvalidSpec', message: `The API server finds a pod wrong: ${refusal}` };
}
