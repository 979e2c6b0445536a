/** Runs part of a task in its thread, and answers what the thread asks. */
import type { Settings } from '../config/settings.ts';
import { present, RingsideError } from '../errors/error.ts';
import { addMetrics } from '../protocol/metrics.ts';
import { chopped } from '../protocol/frames.ts';
import type { TaskResult } from '../protocol/tasks.ts';
import { decodeProgram } from '../rdd/code.ts';
import { pieceOf } from '../shuffle/format.ts';
import { leaseOnce } from '../storage/block-store.ts';
import { bytesContent, type Content, diskContent, pathOf } from '../storage/contents.ts';
import type { NewContent, RunHost, StagedFile } from '../threads/messages.ts';
import type { TaskThread } from '../threads/task-thread.ts';
import type { Attempt } from './attempt.ts';
import { framesInFile } from './cache.ts';
import { type Pieces, piecesFrom, piecesOf, type QueryStreams, Stream } from './streams.ts';

export interface ThreadWork extends QueryStreams {
  readonly code: Uint8Array;
  readonly partition: number;
  /** Absent, those in the code hold. */
  readonly settings: Settings | undefined;
}

export interface ThreadOutput {
  readonly result: TaskResult;
  /** Files of Arrow batches, for a query to read. */
  readonly batchFiles: readonly string[];
}

class Host implements RunHost {
  result: TaskResult = { kind: 'collected' };
  readonly batchFiles: string[] = [];
  /** A failure of input decides how the task ends, even if the user's function catches it. */
  fault: { error: unknown } | undefined;

  readonly #work: ThreadWork;
  readonly #attempt: Attempt;
  readonly #thread: TaskThread;
  readonly #streams = new Map<number, Stream>();
  #nextStream = 0;
  #knownSettings: Settings | undefined;
  #file: { written: PromiseWithResolvers<boolean>; ticket: Promise<string | undefined> } | undefined;

  constructor(work: ThreadWork, attempt: Attempt, thread: TaskThread) {
    this.#work = work;
    this.#attempt = attempt;
    this.#thread = thread;
  }

  readonly open: RunHost['open'] = (source) =>
    piecesFrom(source, this.#attempt, this.#settings, this.#work).then((pieces) => this.#stream(pieces), this.#fail);

  readonly next: RunHost['next'] = (stream) => present(this.#streams.get(stream), 'stream').next().catch(this.#fail);

  async close(stream: number): Promise<void> {
    await this.#streams.get(stream)?.close();
    this.#streams.delete(stream);
  }

  readonly acquire: RunHost['acquire'] = ({ bytes, dataset }) => {
    const { services, task } = this.#attempt;
    return dataset === undefined
      ? services.pool.acquire(task.attempt, 'objects', bytes)
      : services.pool.reserve(task.attempt, dataset, bytes);
  };

  readonly release: RunHost['release'] = ({ bytes, dataset }) =>
    this.#attempt.services.pool.release(
      this.#attempt.task.attempt,
      dataset === undefined ? 'objects' : 'unroll',
      bytes,
    );

  readonly findBlock: RunHost['findBlock'] = async (block) => {
    const { services, task } = this.#attempt;
    const lease = await services.cache.find(block);
    if (!lease) return undefined;

    let { content } = this.#attempt.hold(lease);
    if (content.form === 'objects' && content.slot === task.slot) return { key: content.key };
    if (content.form === 'bytes') return { stream: this.#stream(piecesOf(content.frames)) };
    if (content.form !== 'disk')
      ({ content } = this.#attempt.hold(leaseOnce(await services.cache.store.saved(content))));
    return { stream: this.#stream(framesInFile(pathOf(content))) };
  };

  readonly keepBlock: RunHost['keepBlock'] = async ({ block, content, reserved, updates }) => {
    const kept = await this.#contentOf(content);
    this.release({ bytes: reserved, dataset: block.dataset });
    this.#attempt.hold(await this.#attempt.services.cache.keep(block, kept, updates, this.#attempt.signal));
  };

  newPath(kind: string): string {
    return this.#attempt.newPath(kind);
  }

  async deliver(frame: Uint8Array): Promise<void> {
    const { services, task } = this.#attempt;
    for (const bytes of chopped(pieceOf(frame, false))) await services.driver.deliver({ attempt: task.attempt, bytes });
  }

  beginShuffle(): Promise<string> {
    return this.#attempt.services.shuffles.begin(this.#attempt.task);
  }

  readonly endShuffle: RunHost['endShuffle'] = async ({ rows, partitionBytes }) => {
    await this.#attempt.services.shuffles.commit(this.#attempt.task, partitionBytes);
    this.result = { kind: 'shuffled', rows, partitionBytes };
  };

  async beginFile({ url, folder, stagingId }: StagedFile): Promise<string> {
    const store = await (await import('../stores/index.ts')).storeOf(folder, this.#settings);
    const [path, written] = [Promise.withResolvers<string>(), Promise.withResolvers<boolean>()];
    const ticket = store
      .staging(folder, stagingId)
      .put(url, this.newPath('staging'), (given) => (path.resolve(given), written.promise));
    ticket.catch(path.reject);
    this.#file = { written, ticket };
    return path.promise;
  }

  async endFile(): Promise<string> {
    this.#file?.written.resolve(true);
    return present(await this.#file?.ticket, 'ticket of a file');
  }

  offerBatches(path: string): void {
    this.batchFiles.push(path);
  }

  async end(): Promise<void> {
    this.#file?.written.resolve(false);
    await Promise.allSettled([this.#file?.ticket, ...[...this.#streams.keys()].map((stream) => this.close(stream))]);
  }

  /** The thread decodes the code too, so this is put off: many a task never needs it. */
  get #settings(): Settings {
    return (this.#knownSettings ??= this.#work.settings ?? decodeProgram(this.#work.code).settings);
  }

  readonly #fail = (error: unknown): never => {
    this.fault ??= { error };
    throw error;
  };

  #stream(pieces: Pieces): number {
    this.#streams.set(this.#nextStream, new Stream(pieces));
    return this.#nextStream++;
  }

  async #contentOf(content: NewContent): Promise<Content> {
    if (content.form === 'bytes') return bytesContent(content.frames);
    if (content.form === 'disk') {
      this.#attempt.spare(content.path);
      return diskContent(content.path);
    }
    const [thread, { key }] = [this.#thread, content];
    return {
      ...content,
      slot: this.#attempt.task.slot,
      save: (path) => thread.save(key, path),
      drop: () => thread.drop(key),
    };
  }
}

export async function runInThread(work: ThreadWork, attempt: Attempt): Promise<ThreadOutput> {
  const { task, services, signal } = attempt;
  const thread = services.thread(task.slot);
  const host = new Host(work, attempt, thread);
  const identity = {
    stageId: task.stage,
    partitionId: task.task,
    attemptNumber: task.attemptNumber,
    taskAttemptId: task.attempt,
    executorId: services.id,
  };

  try {
    const { metrics, updates, lastFrame } = await thread.run(
      { code: work.code, partition: work.partition, identity },
      host,
      signal,
    );
    if (host.fault) throw new RingsideError('INTERNAL_ERROR', 'A function caught a failure of its input.');
    if (lastFrame) await host.deliver(lastFrame);
    addMetrics(attempt.metrics, metrics);
    attempt.updates.push(...updates);
    return host;
  } catch (error) {
    throw host.fault ? host.fault.error : error;
  } finally {
    await host.end();
  }
}
