/** A container's log, read so that a broken connection neither repeats nor loses a line. */
import { hasCode } from '../../operator/kube/connection.ts';
import { type Cluster, podPath } from './cluster.ts';

export type LineSink = (line: string) => Promise<void> | void;

export interface LogSource {
  readonly pod: string;
  /** Chosen by name, since a pod may have sidecars. */
  readonly container: string;
  /** Start with only this many of the lines that are there. */
  readonly tail?: number | undefined;
}

/** Knows which lines are new. The server can resume a log only from a whole second, and so sends some again. */
export class LogCursor {
  #second: string | undefined;
  /** The lines of that second, with their times. */
  #taken = new Map<string, number>();
  #expected = new Map<string, number>();

  /** Where the next read should start. */
  resume(): string | undefined {
    this.#expected = new Map(this.#taken);
    return this.#second === undefined ? undefined : `${this.#second}Z`;
  }

  /** The line without its time, or undefined if it was taken before. */
  take(stamped: string): string | undefined {
    const [, second, line] = /^(\d{4}-\d\d-\d\dT[\d:]{8})[.\d]*Z ?(.*)$/s.exec(stamped) ?? [];
    if (second === undefined) return stamped;

    const repeats = this.#expected.get(stamped) ?? 0;
    if (repeats > 0) return void this.#expected.set(stamped, repeats - 1);

    if (second > (this.#second ?? '')) [this.#second, this.#taken] = [second, new Map<string, number>()];
    this.#taken.set(stamped, (this.#taken.get(stamped) ?? 0) + 1);
    return line;
  }
}

export class PodLog {
  readonly #cluster: Cluster;
  readonly #source: LogSource;
  readonly #sink: LineSink;
  readonly #cursor = new LogCursor();

  constructor(cluster: Cluster, source: LogSource, sink: LineSink) {
    this.#cluster = cluster;
    this.#source = source;
    this.#sink = sink;
  }

  /** Passes on the lines that are new: those there now or, with `follow`, until the stream ends. */
  async read(follow: boolean, signal: AbortSignal): Promise<'read' | 'not started' | 'gone'> {
    const { pod, container, tail } = this.#source;
    const sinceTime = this.#cursor.resume();
    const tailLines = sinceTime === undefined ? tail?.toString() : undefined;
    const query = { container, timestamps: 'true', follow: String(follow), sinceTime, tailLines };

    try {
      const path = `${podPath(this.#cluster, pod)}/log`;
      const response = await this.#cluster.connection.open({ method: 'GET', path, query }, signal);
      // A pod that has no node yet.
      if (response.statusCode === 204) {
        response.resume();
        return 'not started';
      }
      for await (const stamped of linesOf(response)) {
        const line = this.#cursor.take(stamped);
        if (line !== undefined) await this.#sink(line);
      }
      return 'read';
    } catch (error) {
      if (hasCode(error, 400)) return 'not started';
      if (hasCode(error, 404)) return 'gone';
      throw error;
    }
  }
}

/** Only a newline ends a line, and one that a broken stream cuts short is left for the next read. */
async function* linesOf(stream: NodeJS.ReadableStream): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of stream.setEncoding('utf8')) {
    const lines = (chunk as string).split('\n');
    lines[0] = rest + (lines[0] ?? '');
    rest = lines.pop() ?? '';
    yield* lines;
  }
  if (rest !== '') yield rest;
}
