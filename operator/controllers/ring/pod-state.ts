/** What has become of one of a ring's pods. */
import { exitText, hasEnded } from '../../pods/state.ts';
import type { RingPod } from './resources.ts';

export function isReady({ metadata, status }: RingPod): boolean {
  const ready = status.conditions.some((each) => each.type === 'Ready' && each.status === 'True');
  return ready && metadata.deletionTimestamp === undefined;
}

export function containerOf({ status }: RingPod, name: string) {
  const found = status.containerStatuses.find((container) => container.name === name);
  const { running, waiting, terminated = found?.lastState.terminated } = found?.state ?? {};
  return { isRunning: running !== undefined, waiting, lastExit: terminated };
}

/** A sentence on what keeps a pod from working, if Kubernetes knows of anything. */
export function troubleOf(pod: RingPod, container: string): string | undefined {
  const { name } = pod.metadata;
  const { waiting, lastExit } = containerOf(pod, container);

  const unscheduled = pod.status.conditions.find(({ type, status }) => type === 'PodScheduled' && status === 'False');
  if (unscheduled) return `Pod ${name} cannot be scheduled: ${unscheduled.message?.replace(/\s*preemption:.*$/s, '')}`;

  if (waiting?.message && waiting.reason !== 'CrashLoopBackOff') return `Pod ${name} cannot start: ${waiting.message}`;
  if (lastExit?.reason === 'OOMKilled') return `Pod ${name} was killed for memory.`;
  if (lastExit) return `Pod ${name} ${exitText(lastExit.exitCode, lastExit.message)}`;
  return hasEnded(pod) ? `Pod ${name} was ended: ${pod.status.message}` : undefined;
}
