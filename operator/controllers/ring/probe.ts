/**
 * Reads a ring outside the cluster through a pod in the ring's namespace. Were the operator to dial an address that a user
 * gave, it would lend that user its own place in the network.
 */
import { messageOf } from '../../../engine/protocol/wording.ts';
import { type ProbeAnswer, probeAnswer } from '../../../engine/protocol/ring-probe.ts';
import type { Ring } from '../../api/ring.ts';
import type { Client } from '../../kube/client.ts';
import { hasCode } from '../../kube/connection.ts';
import { isOwnedBy, ringAnnotations } from '../../pods/cassandra/names.ts';
import { probeName, probePod, type RingDefaults } from '../../pods/cassandra/probe.ts';
import { hasEnded } from '../../pods/state.ts';
import type { Observation, Report } from './model.ts';
import { containerOf, troubleOf } from './pod-state.ts';
import { type RingPod, ringPods } from './resources.ts';

const REPORT_LASTS_MS = 600_000;
const FAILURE_LASTS_MS = 30_000;

function answerOf(pod: RingPod): ProbeAnswer {
  try {
    return probeAnswer.parse(JSON.parse(containerOf(pod, 'probe').lastExit?.message ?? ''));
  } catch {
    return { error: troubleOf(pod, 'probe') ?? `Pod ${pod.metadata.name} gave no answer.` };
  }
}

function isFresh({ answer, at }: Report): boolean {
  return Date.now() - at < ('error' in answer ? FAILURE_LASTS_MS : REPORT_LASTS_MS);
}

/** The last report stands while the next is being made, unless the spec or a Secret has changed. */
export async function probe(
  client: Client,
  ring: Ring,
  basis: string,
  last: Observation | undefined,
  defaults: RingDefaults,
): Promise<Observation> {
  const known = last?.found === 'report' && last.basis === basis ? last : undefined;
  if (known && isFresh(known)) return known;

  const { namespace } = ring.metadata;
  const name = probeName(ring);
  const awaited = (trouble?: string): Observation => known ?? { found: 'noReport', trouble };

  const pod = await client.get(ringPods, { namespace, name });
  if (!pod) {
    try {
      await client.create(ringPods, namespace, probePod(ring, basis, defaults));
      return awaited();
    } catch (error) {
      if (!hasCode(error, 400, 403, 422)) throw error;
      return awaited(`The pod cannot be created: ${messageOf(error)}`);
    }
  }
  if (!isOwnedBy(ring, pod)) return awaited(`Pod ${name} exists, and is not this ring's.`);

  const current = pod.metadata.annotations[ringAnnotations.basis] === basis;
  const answered = hasEnded(pod) || containerOf(pod, 'probe').lastExit !== undefined;
  if (current && !answered) return awaited(troubleOf(pod, 'probe'));

  await client.delete(ringPods, pod);
  return current ? { found: 'report', answer: answerOf(pod), basis, at: Date.now() } : awaited();
}
