import type { Settings } from '../config/settings.ts';
import { present, RingsideError } from '../errors/error.ts';
import { isPositional } from '../functions/context.ts';
import type { Plan } from '../plan/nodes.ts';
import { expressionsOf, nodesOf } from '../plan/traversal.ts';
import { encodeStage } from '../plan/stages/code.ts';
import type { Read, Stage } from '../plan/stages/stage.ts';
import type { LocatedBlocks, TaskDescription, TaskInput, TaskOutcome, TaskResult } from '../protocol/tasks.ts';
import type { AttemptRef, StageSpec } from '../scheduler/events.ts';

type Success = Extract<TaskOutcome, { kind: 'succeeded' }>;

/** Where each map task of a stage left its output, and how large its blocks are. */
export type MapLocations = (
  stage: number,
) => (Omit<LocatedBlocks, 'from' | 'to'> & { readonly partitionBytes: readonly number[] })[];

export interface FinishedTask {
  readonly result: TaskResult;
  /** The rows that it sent to the driver. */
  readonly pieces: readonly Uint8Array[];
}

/** The replicas that hold the most of what a task reads. */
function preferredReplicas(reads: readonly Read[]): string[] {
  const holders = Map.groupBy(
    reads.flatMap((read) => (read.kind === 'split' ? read.split.replicas : [])),
    (replica) => replica,
  );
  const most = Math.max(...[...holders.values()].map(({ length }) => length));
  return [...holders.keys()].filter((replica) => holders.get(replica)?.length === most).sort();
}

/** Whether a task gives the same rows each time. A join or an aggregate gives its rows in any order, which a row's place shows. */
function isRepeatable(plan: Plan): boolean {
  const nodes = nodesOf(plan);
  const unordered = nodes.some(({ kind }) => kind === 'join' || kind === 'aggregate' || kind === 'window');
  return !nodes.some((node) => node.kind === 'limit' || (unordered && expressionsOf(node).some(isPositional)));
}

/** Reads of neighbouring partitions become one. */
function blockRanges(reads: readonly Read[]) {
  const ranges: { from: number; to: number; map?: number | undefined }[] = [];
  for (const read of reads) {
    if (read.kind !== 'blocks') continue;
    const last = ranges.at(-1);
    if (last?.to === read.from && last.map === read.map) last.to = read.to;
    else ranges.push({ from: read.from, to: read.to, map: read.map });
  }
  return ranges;
}

/** A submitted stage: what its tasks are told, and what they gave. */
export class StageRun {
  readonly id: number;
  readonly query: number;

  readonly #stage: Stage;
  readonly #code: Uint8Array;
  readonly #maxResultBytes: number;
  readonly #finished: (FinishedTask | undefined)[] = [];
  /** Attempts that the scheduler has not yet accepted. */
  readonly #pending = new Map<number, { pieces: Uint8Array[]; outcome?: TaskOutcome }>();
  #heldBytes = 0;
  #error: Error | undefined;
  #wake = Promise.withResolvers<undefined>();

  constructor(id: number, query: number, stage: Stage, settings: Settings) {
    this.id = id;
    this.query = query;
    this.#stage = stage;
    this.#code = encodeStage(stage, settings);
    this.#maxResultBytes = settings.get('spark.driver.maxResultSize') || Infinity;
  }

  get taskCount(): number {
    return this.#stage.tasks.length;
  }

  spec(admitted: number): StageSpec {
    const { inputs, tasks, sink, plan } = this.#stage;
    return {
      id: this.id,
      query: this.query,
      parents: [
        ...new Set([...inputs.values()].flatMap((origin) => (origin.kind === 'shuffle' ? [origin.stage] : []))),
      ],
      replicas: tasks.map(preferredReplicas),
      writesShuffle: sink.kind === 'shuffle',
      repeatable: isRepeatable(plan),
      admitted,
    };
  }

  describe(task: number, locate: MapLocations): Pick<TaskDescription, 'code' | 'inputs'> {
    const byInput = Map.groupBy(this.#stage.tasks[task] ?? [], (read) => read.input);
    const inputs = [...byInput].map(([input, reads]): TaskInput => {
      const origin = this.#stage.inputs.get(input);
      if (!origin) return { kind: 'gate', input, partition: reads.find((read) => read.kind === 'gate')?.partition };
      if (origin.kind === 'scan') {
        return {
          kind: 'splits',
          input,
          parts: reads.flatMap((read) => (read.kind === 'split' ? [read.split.part] : [])),
        };
      }

      const outputs = locate(origin.stage);
      const blocks = blockRanges(reads).flatMap(({ from, to, map }) =>
        (map === undefined ? outputs : outputs.slice(map, map + 1)).flatMap(({ partitionBytes, ...output }) =>
          partitionBytes.slice(from, to).some((bytes) => bytes > 0) ? [{ ...output, from, to }] : [],
        ),
      );
      return { kind: 'blocks', input, blocks };
    });
    return { code: this.#code, inputs };
  }

  partitionBytes(task: number): readonly number[] {
    const result = this.#finished[task]?.result;
    return present(result?.kind === 'shuffled' ? result.partitionBytes : undefined, 'map output');
  }

  receive(attempt: number, piece: Uint8Array): void {
    this.#attempt(attempt).pieces.push(piece);
    this.#heldBytes += piece.length;
    if (this.#heldBytes > this.#maxResultBytes) {
      throw new RingsideError(
        'RESULT_TOO_LARGE',
        `The result is larger than spark.driver.maxResultSize (${this.#maxResultBytes} bytes). Write it out, or add a LIMIT.`,
      );
    }
  }

  record(attempt: number, outcome: TaskOutcome): void {
    this.#attempt(attempt).outcome = outcome;
  }

  /** Makes a recorded success the task's result. */
  accept({ task, attempt }: AttemptRef): Success {
    const { pieces, outcome } = this.#attempt(attempt);
    const success = present(outcome?.kind === 'succeeded' ? outcome : undefined, 'successful attempt');
    this.#pending.delete(attempt);
    this.#finished[task] = { result: success.result, pieces };
    this.#notify();
    return success;
  }

  /** Forgets an attempt, unless it was accepted. */
  discard(attempt: number): void {
    this.#free(this.#pending.get(attempt)?.pieces ?? []);
    this.#pending.delete(attempt);
  }

  fail(error: Error): void {
    this.#error ??= error;
    this.#notify();
  }

  /** Waits for a task's first success. */
  async finished(task: number): Promise<FinishedTask> {
    for (;;) {
      if (this.#error) throw this.#error;
      const finished = this.#finished[task];
      if (finished) return finished;
      await this.#wake.promise;
    }
  }

  /** Lets go of a task's rows, which then no longer count towards the limit on a result. */
  release(task: number): void {
    const finished = present(this.#finished[task], 'finished task');
    this.#free(finished.pieces);
    this.#finished[task] = { ...finished, pieces: [] };
  }

  #attempt(attempt: number) {
    const pending = this.#pending.get(attempt) ?? { pieces: [] };
    this.#pending.set(attempt, pending);
    return pending;
  }

  #free(pieces: readonly Uint8Array[]): void {
    for (const { length } of pieces) this.#heldBytes -= length;
  }

  #notify(): void {
    this.#wake.resolve(undefined);
    this.#wake = Promise.withResolvers();
  }
}
