/** The entry point of a thread that runs users' functions. */
import { workerData } from 'node:worker_threads';

import { present } from '../errors/error.ts';
import { limitGuard } from '../memory/collector.ts';
import { toFailure } from '../protocol/failure.ts';
import { decodeProgram } from '../rdd/code.ts';
import '../rdd/own-exports.ts';
import { toFrames } from '../records/frames.ts';
import { writePieces } from '../shuffle/piece-files.ts';
import { heap } from './caching.ts';
import { Channel } from './channel.ts';
import type { Reply, Run, RunResult, ThreadData, ToThread } from './messages.ts';
import { runSteps } from './run.ts';
import { broadcasts, UpdateScope } from './shared-values.ts';
import { enterTask } from './task-context.ts';
import { ThreadTask } from './thread-task.ts';
import { failureInThread } from './user-failure.ts';

const data = workerData as ThreadData;
const guard = limitGuard(data.processBytes);
const channel = new Channel(data, serve);
/** There are several only while one waits for a query that reads an RDD. The last is the one that runs. */
const tasks = new Map<number, ThreadTask>();

Error.stackTraceLimit = 50;

/** What functions print passes through the main thread, and must be out before the job can end. */
async function flushOutput(): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
  }
}

async function run(id: number, { code, partition, identity }: Run): Promise<Reply> {
  const { steps, settings } = decodeProgram(code);
  const task = new ThreadTask(channel, id, settings, guard);
  const scope = new UpdateScope(() => present([...tasks.values()].at(-1), 'running task'));
  tasks.set(id, task);
  enterTask(identity);
  try {
    const lastFrame = await runSteps(steps, partition, scope, task);
    const value: RunResult = { metrics: task.metrics, updates: scope.updates(), lastFrame };
    return { kind: 'reply', id, value };
  } catch (error) {
    const condition = steps.at(-1)?.operator.startsWith('apply') ? 'FAILED_EXECUTE_UDF' : 'TASK_FAILED';
    return { kind: 'reply', id, failure: failureInThread(error, condition) };
  } finally {
    tasks.delete(id);
    await flushOutput();
  }
}

function save(id: number, key: number, path: string): Reply {
  try {
    return { kind: 'reply', id, value: writePieces(path, toFrames(present(heap.get(key), 'cached block'))) };
  } catch (error) {
    return { kind: 'reply', id, failure: toFailure(error) };
  }
}

function serve(request: Exclude<ToThread, Reply>): void {
  switch (request.kind) {
    case 'run':
      return void run(request.id, request.run).then((reply) => channel.send(reply));
    case 'kill':
      return tasks.get(request.id)?.kill();
    case 'save':
      return channel.send(save(request.id, request.key, request.path));
    case 'drop':
      return void heap.delete(request.key);
    case 'forget':
      return request.datasets.forEach((dataset) => broadcasts.delete(dataset));
  }
}
