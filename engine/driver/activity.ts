/** The events of stages and tasks, from what the dispatcher sees. */
import type { Recorder } from '../events/recorder.ts';
import type { EventOf } from '../events/events.ts';
import type { Failure } from '../protocol/failure.ts';
import type { TaskOutcome } from '../protocol/tasks.ts';
import type { Launch, StageSpec } from '../scheduler/events.ts';
import type { StageRun } from './stage-run.ts';

type Ending = Omit<EventOf<'task-ended'>, 'kind' | 'at' | 'attempt'>;

const LOAD_EVERY_MS = 250;
const LONGEST_DETAILS = 500;
const LONGEST_NAME = 200;

function measured({ metrics, result, inputs, traffic }: Extract<TaskOutcome, { kind: 'succeeded' }>): Partial<Ending> {
  const counts: Record<string, number> = {};
  for (const [name, count] of Object.entries(metrics)) if (count > 0) counts[name] = Math.round(count);
  if (result.kind === 'shuffled') {
    counts.shuffleWriteRows = result.rows;
    counts.shuffleWriteBytes = result.partitionBytes.reduce((a, b) => a + b, 0);
  }
  return { counts, ...(inputs?.length && { inputs }), ...(traffic?.length && { traffic }) };
}

export class Activity {
  readonly #events: Recorder;
  /** Running attempts whose result is no longer wanted. */
  readonly #killed = new Set<number>();
  #load = { backlog: 0, running: 0, at: -Infinity };

  constructor(events: Recorder) {
    this.#events = events;
  }

  submitted({ work, taskCount: tasks }: StageRun, { id: stage, query: job, parents }: StageSpec): void {
    const events = this.#events;
    const outline = work.outline();
    const shown = (text: string) => events.text(text, LONGEST_DETAILS);
    const operators = outline.operators.map(({ name, details, scan, ...operator }) => ({
      ...operator,
      name: events.text(name, LONGEST_NAME),
      details: shown(details),
      scan: scan && { ...scan, unpushed: scan.unpushed?.map((each) => ({ ...each, filter: shown(each.filter) })) },
    }));
    const name = events.text(outline.name, LONGEST_NAME);
    events.record({ kind: 'stage-submitted', stage, job, tasks, parents: [...parents], ...outline, name, operators });
  }

  launched({ attempt, stage, task, executor, slot }: Launch, attemptNumber: number): void {
    this.#events.record({ kind: 'task-started', attempt, stage, task, attemptNumber, executor, slot });
  }

  killed(attempt: number): void {
    if (this.#events.state.runningTasks.has(attempt)) this.#killed.add(attempt);
  }

  ended(attempt: number, outcome: TaskOutcome, rerun: boolean): void {
    const ending = this.#killed.delete(attempt) ? { status: 'killed' as const } : this.#ending(outcome);
    this.#events.record({ kind: 'task-ended', attempt, ...ending, ...(rerun && { rerun }) });
  }

  /** Recorded at once when work begins or ends, and otherwise a few times a second. */
  load(backlog: number, running: number, now: number): void {
    const last = this.#load;
    if (backlog === last.backlog && running === last.running) return;
    const isTurn = (backlog === 0) !== (last.backlog === 0) || (running === 0) !== (last.running === 0);
    if (!isTurn && now - last.at < LOAD_EVERY_MS) return;
    this.#load = { backlog, running, at: now };
    this.#events.record({ kind: 'load-changed', backlog, running });
  }

  #ending(outcome: TaskOutcome): Ending {
    const failed = ({ condition, detail }: Pick<Failure, 'condition' | 'detail'>): Ending => ({
      status: 'failed',
      failure: { condition, message: this.#events.text(detail, LONGEST_DETAILS) },
    });
    switch (outcome.kind) {
      case 'succeeded':
        return { status: 'succeeded', ...measured(outcome) };
      case 'failed':
        return failed(outcome.failure);
      case 'fetch-failed':
        return failed({ condition: 'FETCH_FAILED', detail: outcome.reason });
      case 'input-missing':
        return { status: 'deferred' };
    }
  }
}
