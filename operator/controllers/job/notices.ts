/** The Events that tell what happens to a Job's executors. */
import { isRegistered } from '../../allocation/model.ts';
import type { Site } from '../../allocation/site.ts';
import type { Notice } from '../../kube/events.ts';
import type { LiveExecutor } from './census.ts';

export function requested(id: number, site: Site | undefined, waitingTasks: number): Notice {
  const where = site ? ` on ${site.wanted}` : '';
  const why = waitingTasks > 0 ? `; tasks waiting: ${waitingTasks}` : '';
  return { type: 'Normal', reason: 'ExecutorRequested', message: `Requested executor ${id}${where}${why}.` };
}

export function released(executor: LiveExecutor): Notice {
  const { id, node } = executor;
  return isRegistered(executor)
    ? {
        type: 'Normal',
        reason: 'ExecutorReleased',
        message: `Released idle executor ${id}${node ? ` on ${node}` : ''}.`,
      }
    : { type: 'Normal', reason: 'ExecutorWithdrawn', message: `Withdrew executor ${id}, which is no longer needed.` };
}

export function retired({ id }: LiveExecutor): Notice {
  return {
    type: 'Normal',
    reason: 'ExecutorRetired',
    message: `Retiring executor ${id}, as spec.executors.max is lower now.`,
  };
}

function describe({ reach, wanted, alternatives }: Site): string {
  switch (reach) {
    case 'node':
      return wanted;
    case 'replica':
      return `another replica's node (${alternatives.join(', ')})`;
    case 'rack':
      return `the rack of ${wanted}`;
    case 'anywhere':
      return 'any node';
  }
}

export function fellBack(from: LiveExecutor, id: number, to: Site): Notice {
  const message = `Falling back from ${describe(from.site ?? to)} to ${describe(to)} with executor ${id}. Executor ${from.id} ${from.problem ?? 'cannot be scheduled.'}`;
  return { type: 'Warning', reason: 'PlacementFallback', message };
}

export function failed(message: string): Notice {
  return { type: 'Warning', reason: 'ExecutorFailed', message };
}
