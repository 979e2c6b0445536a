/** Computes one partition of a stage's lineage. */
import { unpack } from '../closures/unpack.ts';
import { present } from '../errors/error.ts';
import { inputsOf, type Step } from '../rdd/code.ts';
import { operatorNamed } from '../rdd/operators/index.ts';
import { type Chunks, toFrames } from '../records/frames.ts';
import { cached } from './caching.ts';
import type { UpdateScope } from './shared-values.ts';
import type { ThreadTask } from './thread-task.ts';

function* breathing(chunks: Chunks, task: ThreadTask): Chunks {
  for (const chunk of chunks) {
    task.breathe();
    yield chunk;
  }
}

/** Sends the records of the last step to the main thread, but for their last frame, which it gives. */
export async function runSteps(
  steps: readonly Step[],
  partition: number,
  outermost: UpdateScope,
  task: ThreadTask,
): Promise<Uint8Array | undefined> {
  const byId = new Map(steps.map((step) => [step.id, step]));

  async function compute(step: Step, index: number, scope: UpdateScope): Promise<Chunks> {
    // Awaiting first also keeps a long lineage off the stack.
    const operator = await operatorNamed(step.operator);
    const parents = step.parents.map((id) => present(byId.get(id), 'parent of an RDD'));
    const inputs: Chunks[] = [];
    for (const [parent, at] of inputsOf(step, parents, index)) inputs.push(await open(parent, at, scope));

    const parameters = unpack(step.parameters, scope.revive);
    return breathing(
      await operator({ inputs, input: inputs[0] ?? [], partition: index, task }, parameters as never),
      task,
    );
  }

  async function open(step: Step, index: number, scope: UpdateScope): Promise<Chunks> {
    if (step.level === 'NONE') return compute(step, index, scope);
    const block = { dataset: step.id, partition: index, level: step.level, holds: 'records' } as const;
    return breathing(await cached(block, (inner) => compute(step, index, inner), scope, task), task);
  }

  const records = await open(present(steps.at(-1), 'last step'), partition, outermost);
  let last: Uint8Array | undefined;
  for (const frame of toFrames(records)) {
    if (last) task.call('deliver', last, [last.buffer as ArrayBuffer]);
    last = frame;
  }
  return last;
}
