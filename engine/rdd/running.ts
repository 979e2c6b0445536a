/** Runs an RDD's last stage, and brings its records to the driver. */
import type { Job } from '../driver/job.ts';
import type { FinishedTask } from '../driver/stage-run.ts';
import { checkOptions } from '../errors/arguments.ts';
import { recordsOf } from '../records/frames.ts';
import { PieceReader } from '../shuffle/pieces.ts';
import { Node } from './node.ts';
import type { Operation } from './operators/index.ts';

export interface ActionOptions {
  /** Cancels the action, which then rejects with `SPARK_JOB_CANCELLED`. */
  readonly signal?: AbortSignal | undefined;
}

export interface RunOptions {
  /** All of them, if absent. */
  readonly partitions?: readonly number[];
  /** False if two attempts at one task must not run at once. */
  readonly speculable?: boolean;
}

function recordsFrom({ pieces }: FinishedTask): unknown[] {
  const reader = new PieceReader();
  return pieces.flatMap((piece) => reader.push(piece)).flatMap(recordsOf);
}

async function lastNode(node: Node, operation: Operation | undefined, job: Job): Promise<Node> {
  const last = operation
    ? new Node(node.session, operation[0], [node], () => ({ operation, partitions: node.partitions }))
    : node;
  job.hold(last);
  await last.resolve(job);
  return last;
}

export function jobFor({ session }: Node, options: ActionOptions): Job {
  return session.driver.job(session.settings, checkOptions(options, ['signal']).signal);
}

/** Does some work in a job of its own. */
export async function inJob<Result>(
  node: Node,
  options: ActionOptions,
  work: (job: Job) => Promise<Result>,
): Promise<Result> {
  return node.session.driver.busy(async () => {
    await using job = jobFor(node, options);
    await node.resolve(job);
    return await work(job);
  });
}

/** For each partition, what `operation` makes of it, or else its records. */
export async function runOn(
  node: Node,
  operation: Operation | undefined,
  job: Job,
  options: RunOptions = {},
): Promise<unknown[][]> {
  const work = (await lastNode(node, operation, job)).work(options.partitions);
  const irrevocable = operation?.[0] === 'foreach' || operation?.[0] === 'foreachPartition';
  const run = job.submit({ ...work, speculable: options.speculable ?? true, irrevocable });
  return (await job.finished(run)).map(recordsFrom);
}

/** The records of each partition, which is computed only when its turn comes. */
export async function* runInTurn(node: Node, job: Job): AsyncGenerator<unknown[]> {
  for await (const task of job.oneByOne((await lastNode(node, undefined, job)).work())) yield recordsFrom(task);
}

export async function firstRecords(node: Node, count: number, job: Job): Promise<unknown[]> {
  const work = (await lastNode(node, ['take', { count }], job)).work();
  const partitions = await job.search(work, count, (task) => {
    const part = recordsFrom(task);
    return { part, count: part.length };
  });
  return partitions.flat().slice(0, count);
}
