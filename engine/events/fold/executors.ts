import { noCounts } from '../counts.ts';
import type { EventOf } from '../events.ts';
import { type ApplicationState, type LoadSample, noAttempts } from '../state.ts';
import { trim } from './retention.ts';
import { dropBlocksOn } from './storage.ts';

const MOST_SAMPLES = 2000;

function accrue({ usage, application }: ApplicationState, last: LoadSample, ms: number): void {
  usage.slotMs += last.slots * ms;
  usage.busySlotMs += Math.min(last.running, last.slots) * ms;
  usage.executorMs += last.executors * ms;
  if (last.running + last.backlog > 0) usage.workingMs += ms;
  else usage.unwantedMs += last.executors * ms;

  const isFull = last.executors >= application.maxExecutors && last.running >= last.slots;
  if (isFull && last.backlog > 0) usage.saturatedMs += ms;
}

/** Keeps the busiest and the last sample of each stretch of time, so that peaks and quiet spells both stay. */
function thin(load: LoadSample[]): void {
  const [first, last] = [load[0]?.at ?? 0, load.at(-1)?.at ?? 0];
  const stretchMs = Math.max(1, (last - first) / (MOST_SAMPLES / 4));
  const demand = ({ running, backlog }: LoadSample) => running + backlog;

  const kept = [...Map.groupBy(load, ({ at }) => Math.floor((at - first) / stretchMs)).values()].flatMap((samples) => {
    const busiest = samples.reduce((best, sample) => (demand(sample) > demand(best) ? sample : best));
    return [...new Set([busiest, ...samples.slice(-1)])];
  });
  load.splice(0, load.length, ...kept);
}

export function noteLoad(state: ApplicationState, time: number, change: Partial<Omit<LoadSample, 'at'>>): void {
  const { load, usage } = state;
  const last = load.at(-1);
  if (!last) return;
  const sample = { ...last, ...change, at: Math.max(time, last.at) };
  accrue(state, last, sample.at - last.at);
  usage.peakExecutors = Math.max(usage.peakExecutors, sample.executors);
  if (load.push(sample) > MOST_SAMPLES) thin(load);
}

/** Gives how many there are. */
function countExecutors(state: ApplicationState, at: number): number {
  const active = [...state.executors.values()].filter(({ status }) => status === 'active');
  noteLoad(state, at, { executors: active.length, slots: active.reduce((slots, { cores }) => slots + cores, 0) });
  return active.length;
}

export function addExecutor(state: ApplicationState, { executor: id, node, cores, at }: EventOf<'executor-added'>) {
  state.executors.set(id, {
    ...{ id, node, cores, addedAt: at, removedAt: undefined, status: 'active', reason: undefined },
    attempts: noAttempts(),
    counts: noCounts(),
  });
  countExecutors(state, at);
}

export function removeExecutor(state: ApplicationState, event: EventOf<'executor-removed'>): void {
  const executor = state.executors.get(event.executor);
  if (executor?.status !== 'active') return;
  executor.status = event.lost ? 'lost' : 'released';
  executor.reason = event.reason;
  executor.removedAt = event.at;
  dropBlocksOn(state, executor.id);

  const most = countExecutors(state, event.at) + state.application.retention.deadExecutors;
  state.dropped.deadExecutors += trim(state.executors, most, ({ status }) => status !== 'active').length;
}
