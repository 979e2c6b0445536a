/** The progress of a Job in a cluster, of which its status tells only the totals. */
import type { JobStatus } from '../../operator/api/job-status.ts';
import { note } from '../terminal.ts';
import { bar, canRedraw, LINE_EVERY_MS, showLive } from './live-lines.ts';

/** Gives what to call with each status. */
export function jobProgress(name: string): (status: JobStatus) => void {
  let last = { at: Date.now(), text: '' };

  return ({ phase, progress, executors }) => {
    const [done = 0, total = 0] = phase === 'Running' && progress ? progress.split('/').map(Number) : [];
    const text = `${done}/${total} tasks; executors: ${executors?.running ?? 0} running, ${executors?.pending ?? 0} pending`;

    if (canRedraw()) showLive(done < total ? [`${name} ${bar(done, total)} ${text}`] : []);
    else if (done < total && text !== last.text && Date.now() - last.at >= LINE_EVERY_MS) {
      note(`Job ${name}: ${text}`);
      last = { at: Date.now(), text };
    }
  };
}
