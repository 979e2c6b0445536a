/**
 * Analysis is synchronous and the kernel is not. So the few constants that analysis needs, such as the `1 + 1` of
 * `round(x, 1 + 1)`, are computed by a kernel in another thread while this one waits.
 */
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';

import { RingsideError } from '../errors/error.ts';
import { entryPoint } from '../own-files.ts';
import type { Expr } from '../plan/expressions.ts';
import type { Value } from '../values/value.ts';

const LONGEST_WAIT_MS = 60_000;

export interface Line {
  readonly port: MessagePort;
  /** Set to 1 once an answer is on the port. */
  readonly answered: Int32Array;
}

export interface Question {
  readonly expr: Expr;
  readonly timeZone: string;
}

export type Answer = { readonly value: Value } | { readonly condition: string; readonly detail: string };

let thread: (Line & { readonly worker: Worker }) | undefined;

function start() {
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const workerData: Line = { port: port2, answered };
  const script = entryPoint('engine/kernel/evaluator-thread');

  const worker = new Worker(script, { workerData, transferList: [port2], execArgv: [] });
  worker.unref();
  return { port: port1, answered, worker };
}

export function evaluateNow(expr: Expr, timeZone: string): Value {
  const { port, answered, worker } = (thread ??= start());
  Atomics.store(answered, 0, 0);
  port.postMessage({ expr, timeZone } satisfies Question);

  if (Atomics.wait(answered, 0, 0, LONGEST_WAIT_MS) === 'timed-out') {
    thread = undefined;
    void worker.terminate();
    throw new RingsideError('CONSTANT_TOO_SLOW', `A constant took over ${LONGEST_WAIT_MS / 1000} seconds to compute.`);
  }
  const answer = receiveMessageOnPort(port)?.message as Answer;
  if ('value' in answer) return answer.value;
  throw new RingsideError(answer.condition, answer.detail);
}
