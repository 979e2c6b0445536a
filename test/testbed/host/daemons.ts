import { spawn } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from './exec.ts';
import { identify, isAlive, type ProcessIdentity } from './process-identity.ts';
import { Hopeless, waitFor } from './wait.ts';

const LOG_LINES_IN_ERROR = 20;

/** Named processes that outlive the command that started them, each the leader of a process group. */
export class Daemons {
  readonly #records: string;
  readonly #logs: string;

  constructor(recordDirectory: string, logDirectory: string) {
    this.#records = recordDirectory;
    this.#logs = logDirectory;
  }

  start(name: string, [program, ...args]: Command, env: Record<string, string> = {}): void {
    mkdirSync(this.#records, { recursive: true });
    mkdirSync(this.#logs, { recursive: true });

    const log = openSync(this.#logOf(name), 'a');
    const child = spawn(program, args, {
      cwd: '/',
      detached: true,
      stdio: ['ignore', log, log],
      env: { ...process.env, ...env },
    });
    closeSync(log);
    child.on('error', () => {}).unref();

    const identity = child.pid === undefined ? undefined : identify(child.pid);
    if (!identity) throw new Error(`Could not start ${name} (${program}). See ${this.#logOf(name)}.`);
    writeFileSync(join(this.#records, name), JSON.stringify(identity));
  }

  /** The daemon's process id, if it is still running. */
  pidOf(name: string): number | undefined {
    const record = join(this.#records, name);
    const text = existsSync(record) ? readFileSync(record, 'utf8') : '';
    if (!text) return undefined;

    const identity = JSON.parse(text) as ProcessIdentity;
    return isAlive(identity) ? identity.pid : undefined;
  }

  allRunning(): boolean {
    const names = this.#names();
    return names.length > 0 && names.every((name) => this.pidOf(name));
  }

  anyRunning(): boolean {
    return this.#names().some((name) => this.pidOf(name));
  }

  /** Ends a wait at once, with the daemon's last words, when one of them has died. */
  assertRunning(): void {
    const dead = this.#names().find((name) => !this.pidOf(name));
    if (!dead) return;

    const tail = readFileSync(this.#logOf(dead), 'utf8').split('\n').slice(-LOG_LINES_IN_ERROR).join('\n');
    throw new Hopeless(`${dead} has exited. The end of ${this.#logOf(dead)}:\n${tail}`);
  }

  async kill(name: string): Promise<void> {
    const pid = this.pidOf(name);
    try {
      if (pid) process.kill(-pid, 'SIGKILL');
    } catch (error) {
      // Killing one daemon can end another that depends on it.
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    }

    await waitFor(`${name} to exit`, () => !this.pidOf(name), { intervalMs: 50 });
    rmSync(join(this.#records, name), { force: true });
  }

  async killAll(): Promise<void> {
    await Promise.all(this.#names().map((name) => this.kill(name)));
  }

  clearLogs(): void {
    rmSync(this.#logs, { recursive: true, force: true });
  }

  #names(): string[] {
    return existsSync(this.#records) ? readdirSync(this.#records) : [];
  }

  #logOf(name: string): string {
    return join(this.#logs, `${name}.log`);
  }
}
