/** What has become of a pod, judged by its main container, which a sidecar may outlive. */
import type { Pod } from '../kube/resources.ts';
import type { Role } from './names.ts';

export type PodState =
  | { readonly state: 'starting' }
  | { readonly state: 'unschedulable'; readonly message: string }
  | { readonly state: 'cannotStart'; readonly cause: 'image' | 'container'; readonly message: string }
  | { readonly state: 'running' }
  | { readonly state: 'exited'; readonly exitCode: number; readonly outOfMemory: boolean; readonly message: string }
  /** Ended by Kubernetes and not by its process: evicted, preempted, or rejected by its node. */
  | { readonly state: 'removed'; readonly message: string };

const imageReasons = new Set([
  'ErrImagePull',
  'ImagePullBackOff',
  'InvalidImageName',
  'ErrImageNeverPull',
  'RegistryUnavailable',
  'ImageInspectError',
]);
const progressReasons = new Set(['ContainerCreating', 'PodInitializing']);

const KILLED = 137;

function explanation({ reason, message }: { reason?: string; message?: string }): string {
  return [reason, message?.trim()].filter(Boolean).join(': ');
}

export function podState({ status }: Pod, role: Role): PodState {
  const { waiting, running, terminated } = status.containerStatuses.find(({ name }) => name === role)?.state ?? {};
  const holds = (type: string, value: string) =>
    status.conditions.find((each) => each.type === type && each.status === value);

  if (status.phase === 'Failed' && terminated?.exitCode !== 0) {
    const cause = status.reason === undefined ? holds('DisruptionTarget', 'True') : status;
    if (cause) return { state: 'removed', message: explanation(cause) };
  }
  if (terminated) {
    const { exitCode, reason, message = '' } = terminated;
    // Under cgroup v1 a kill for memory can be reported as a plain error, with only the signal to tell it by.
    const outOfMemory = reason === 'OOMKilled' || (exitCode === KILLED && reason === 'Error');
    return { state: 'exited', exitCode, outOfMemory, message: message.trim() };
  }
  if (hasEnded({ status })) {
    return { state: 'removed', message: 'it ended before its container started' };
  }
  if (running) return { state: 'running' };

  if (waiting?.reason !== undefined && !progressReasons.has(waiting.reason)) {
    return {
      state: 'cannotStart',
      cause: imageReasons.has(waiting.reason) ? 'image' : 'container',
      message: explanation(waiting),
    };
  }

  const unscheduled = holds('PodScheduled', 'False');
  const message = unscheduled?.message ?? '';
  // Every pod with an ephemeral volume is turned down for this at first, and it says nothing about any node.
  const awaitsClaim = /waiting for ephemeral volume controller|persistentvolumeclaim "[^"]*" not found/.test(message);
  const preempting = Boolean(status.nominatedNodeName);
  if (unscheduled?.reason !== 'Unschedulable' || awaitsClaim || preempting) return { state: 'starting' };
  return { state: 'unschedulable', message: message.replace(/\s*(no new claims to deallocate, )?preemption:.*$/s, '') };
}

export function createdAt({ metadata }: Pod): number {
  return Date.parse(metadata.creationTimestamp);
}

/** When its main container started, if that is running. */
export function runningSince({ status }: Pod, role: Role): number | undefined {
  const startedAt = status.containerStatuses.find(({ name }) => name === role)?.state.running?.startedAt;
  return startedAt === undefined ? undefined : Date.parse(startedAt);
}

export function hasEnded({ status }: { status: Pick<Pod['status'], 'phase'> }): boolean {
  return status.phase === 'Succeeded' || status.phase === 'Failed';
}

export function isBeingDeleted({ metadata }: Pod): boolean {
  return metadata.deletionTimestamp !== undefined;
}

/** Whether the pod's deletion came too late to be what ended its process. */
export function endedBeforeDeletion({ metadata, status }: Pod, role: Role): boolean {
  const finishedAt = status.containerStatuses.find(({ name }) => name === role)?.state.terminated?.finishedAt;
  const askedAt = Date.parse(metadata.deletionTimestamp ?? '') - 1000 * metadata.deletionGracePeriodSeconds;
  return Date.parse(finishedAt ?? '') < askedAt;
}

const LONGEST_LAST_WORDS = 600;

/** As the rest of a sentence that begins with the name of what exited. */
export function exitText(exitCode: number, message = ''): string {
  const lastWords = message.trim().slice(-LONGEST_LAST_WORDS).toWellFormed();
  return `exited with code ${exitCode}${lastWords ? `: ${lastWords}` : '.'}`;
}

/** How a process ended, as the rest of a sentence that begins with its name. */
export function describeExit(exit: Extract<PodState, { state: 'exited' }>, memoryField: string): string {
  if (exit.outOfMemory) return `was killed, most likely for memory (exit code ${exit.exitCode}). Raise ${memoryField}.`;
  return exitText(exit.exitCode, exit.message);
}
