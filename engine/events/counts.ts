/** What is summed over the attempts that succeed: for a stage, a job, an executor and the application. */
import { measuredCounters, perCounter } from '../protocol/metrics.ts';

export const counters = {
  ...measuredCounters,
  shuffleWriteBytes: 'Bytes written to shuffle files.',
  shuffleWriteRows: 'Rows or records written to shuffle files.',
  taskMs: 'Milliseconds from the launch of a task to its end.',
} as const;

export type Counter = keyof typeof counters;
export type Counts = Record<Counter, number>;
/** A counter that is left out is 0. */
export type SomeCounts = Readonly<Partial<Counts>>;

const ZERO: Readonly<Counts> = { ...perCounter(counters, () => 0) };

export function noCounts(): Counts {
  return { ...ZERO };
}

/** A log of a later release may have counters that this one does not know. */
export function addCounts(totals: Counts, added: SomeCounts): void {
  for (const name in added) if (Object.hasOwn(ZERO, name)) totals[name as Counter] += added[name as Counter] ?? 0;
}

/** From tables and files. */
export function inputBytes({ localBytes = 0, remoteBytes = 0, fileBytesRead = 0 }: SomeCounts): number {
  return localBytes + remoteBytes + fileBytesRead;
}

export function inputRows({ cassandraRowsRead = 0, fileRowsRead = 0 }: SomeCounts): number {
  return cassandraRowsRead + fileRowsRead;
}

/** To a shuffle, a table or the driver. */
export function outputRows({ shuffleWriteRows = 0, rowsWritten = 0, rowsReturned = 0 }: SomeCounts): number {
  return shuffleWriteRows + rowsWritten + rowsReturned;
}
