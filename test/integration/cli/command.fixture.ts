/** The built command, with pipes or on a real terminal. */
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';

import { inCheckout } from '../../testbed/host/paths.ts';
import { waitFor } from '../../testbed/host/wait.ts';

export const RINGSIDE = [process.execPath, inCheckout('bin/ringside.js')];

export const keys = { interrupt: '\x03', end: '\x04', up: '\x1b[A', tab: '\t', enter: '\r' };

export interface Place {
  readonly cwd?: string;
  readonly env?: Record<string, string | undefined>;
  readonly input?: string;
}

export interface Ended {
  /** The exit code, or else the signal. */
  readonly status: number | string;
  readonly stdout: string;
  readonly stderr: string;
}

/** A process whose output a test can wait for. Disposing of it ends it. */
export class Running implements Disposable {
  readonly output = { stdout: '', stderr: '' };
  readonly ended: Promise<Ended>;
  readonly child: ChildProcessWithoutNullStreams;
  readonly #seen = { stdout: 0, stderr: 0 };

  constructor([program, ...args]: readonly string[], { cwd, env }: Place) {
    this.child = spawn(program!, args, { cwd, env: { ...process.env, ...env } });
    for (const stream of ['stdout', 'stderr'] as const) {
      this.child[stream].setEncoding('utf8').on('data', (text: string) => (this.output[stream] += text));
    }
    this.ended = once(this.child, 'close').then(([code, signal]) => ({ status: code ?? signal, ...this.output }));
  }

  type(...texts: string[]): void {
    this.child.stdin.write(texts.join(''));
  }

  /** Waits for text that comes after all that it has waited for before. Escape sequences do not count. */
  shows(pattern: RegExp, stream: 'stdout' | 'stderr' = 'stdout'): Promise<RegExpExecArray> {
    const probe = async () => {
      const text = stripVTControlCharacters(this.output[stream]).slice(this.#seen[stream]);
      const found = pattern.exec(text);
      if (!found) throw new Error(`It shows ${JSON.stringify(text)}, and on standard error ${this.output.stderr}`);
      this.#seen[stream] += found.index + found[0].length;
      return found;
    };
    return waitFor(String(pattern), probe, { timeoutMs: 50_000, intervalMs: 20 });
  }

  [Symbol.dispose](): void {
    this.child.kill();
  }
}

export function run(command: readonly string[], place: Place = {}): Promise<Ended> {
  const running = new Running(command, place);
  running.child.stdin.on('error', () => undefined).end(place.input);
  return running.ended;
}

export function ringside(args: readonly string[], place?: Place): Promise<Ended> {
  return run([...RINGSIDE, ...args], place);
}

/** On a pseudo-terminal of 100 columns, which `script` makes. All that it shows is `stdout`. */
export function onTerminal(args: readonly string[], place: Place): Running {
  const words = [...RINGSIDE, ...args].map((word) => `'${word.replaceAll("'", `'\\''`)}'`);
  const command = `stty cols 100 rows 30; exec ${words.join(' ')}`;
  const script = process.platform === 'darwin' ? ['/dev/null', 'sh', '-c', command] : ['-fec', command, '/dev/null'];
  return new Running(['script', '-q', ...script], { ...place, env: { TERM: 'xterm', SHELL: '/bin/sh', ...place.env } });
}
