/** What the state of a driver's pod means for its Job. */
import { type DriverOutcome, driverOutcome } from '../../../engine/protocol/launch.ts';
import type { Job } from '../../api/job.ts';
import type { Verdict } from '../../api/job-status.ts';
import type { Pod } from '../../kube/resources.ts';
import { describeExit, endedBeforeDeletion, isBeingDeleted, type PodState, podState } from '../../pods/state.ts';
import { blameFor } from './failures.ts';
import { startingVerdict } from './start.ts';

export type DriverVerdict = Verdict & Partial<Pick<DriverOutcome, 'metrics' | 'advice'>>;

function outcomeIn(terminationMessage: string): DriverOutcome | undefined {
  try {
    return driverOutcome.parse(JSON.parse(terminationMessage));
  } catch {
    return undefined;
  }
}

/** The driver knows only that its executors were lost. Why is in the Job's account of them. */
function ofError({ status }: Job, error: NonNullable<DriverOutcome['error']>): Verdict {
  const { message, condition: errorCondition } = error;
  if (!error.ofInfrastructure) return { reason: 'ProgramFailed', message, errorCondition };

  const lostExecutors = errorCondition === 'EXECUTOR_LOST' || errorCondition === 'FETCH_FAILED';
  const last = lostExecutors ? status?.executors?.recentFailures?.at(-1) : undefined;
  if (!last) return { reason: 'InfrastructureFailed', message, errorCondition };
  return {
    reason: last.cause === 'OutOfMemory' ? 'ExecutorOutOfMemory' : 'InfrastructureFailed',
    blame: blameFor(last),
    message: `${last.message} ${message}`,
    errorCondition,
  };
}

function ofExit(job: Job, exit: Extract<PodState, { state: 'exited' }>, pod: string): DriverVerdict {
  const { metrics, advice, error } = outcomeIn(exit.message) ?? {};
  if (error) return { ...ofError(job, error), metrics, advice };
  if (exit.exitCode === 0)
    return { reason: 'Succeeded', message: `The program has ended. Its output: kubectl logs ${pod}`, metrics, advice };

  const message = `The driver ${describeExit(metrics ? { ...exit, message: '' } : exit, 'spec.driver.memory')}`;
  return { reason: exit.outOfMemory ? 'DriverOutOfMemory' : 'DriverFailed', message, metrics, advice };
}

export function lostVerdict(pod: string): Verdict {
  return { reason: 'DriverLost', message: `The driver's pod ${pod} was deleted before the program ended.` };
}

/** `undefined` while the driver runs. */
export function driverVerdict(job: Job, driver: Pod): DriverVerdict | undefined {
  const { name } = driver.metadata;
  const found = podState(driver, 'driver');

  if (isBeingDeleted(driver) && !endedBeforeDeletion(driver, 'driver')) {
    // How a driver takes being deleted says nothing about its program, unless it ran to its end all the same.
    const ended = found.state === 'exited' ? ofExit(job, found, name) : undefined;
    return ended?.reason === 'Succeeded' && ended.metrics ? ended : lostVerdict(name);
  }

  switch (found.state) {
    case 'running':
      return undefined;
    case 'exited':
      return ofExit(job, found, name);
    case 'removed':
      return { reason: 'DriverLost', message: `Kubernetes ended the driver's pod ${name}: ${found.message}` };
    case 'starting':
      return startingVerdict(job);
    case 'unschedulable':
      return { reason: 'DriverUnschedulable', message: `No node can take the driver: ${found.message}` };
    case 'cannotStart': {
      if (found.cause === 'container')
        return { reason: 'DriverCannotStart', message: `The driver cannot start: ${found.message}` };
      // The kubelet alternates between its error and its back-off, which is no news.
      if (job.status?.reason === 'ImageUnavailable') return { reason: 'ImageUnavailable', message: job.status.message };
      const image = imageOf(driver) ?? '';
      return {
        reason: 'ImageUnavailable',
        message: `Image "${image}" cannot be pulled (spec.image). ${found.message}`,
      };
    }
  }
}

export function imageOf(driver: Pod): string | undefined {
  return driver.spec.containers.find(({ name }) => name === 'driver')?.image;
}
