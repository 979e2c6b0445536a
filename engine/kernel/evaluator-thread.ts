/** The thread that answers `evaluateNow`. */
import { workerData } from 'node:worker_threads';

import { toFailure } from '../protocol/failure.ts';
import { evaluate } from './evaluate.ts';
import type { Answer, Line, Question } from './evaluate-now.ts';
import { Kernel } from './kernel.ts';

const { port, answered } = workerData as Line;
const kernel = Kernel.open({ threads: 1, memoryBytes: 256 * 2 ** 20, spillDir: '' });

async function answer({ expr, timeZone }: Question): Promise<Answer> {
  try {
    const [value = null] = await evaluate(await kernel, [expr], timeZone);
    return { value };
  } catch (error) {
    return toFailure(error);
  }
}

port.on('message', (question: Question) => {
  void answer(question).then((given) => {
    port.postMessage(given);
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  });
});
