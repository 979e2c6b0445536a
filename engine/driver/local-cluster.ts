import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';

import { RingsideError } from '../errors/error.ts';
import { entryPoint } from '../own-files.ts';
import { environment, executorArguments, executorVariables } from '../protocol/launch.ts';
import type { Master } from './master.ts';

/** How many executors may die, for each that there should be, before the job gives up on them. */
const DEATHS_PER_EXECUTOR = 4;

export interface LocalClusterOptions {
  readonly master: Extract<Master, { kind: 'local-cluster' }>;
  readonly driverPort: number;
  readonly secret: string;
  /** Folders between commas. Executors work under them, so whatever a killed one leaves goes with the driver's own. */
  readonly dir: string;
  giveUp(reason: RingsideError): void;
}

/** A fixed number of executor processes on this machine. One that dies is replaced. */
export class LocalCluster {
  readonly #options: LocalClusterOptions;
  readonly #processes = new Map<string, ChildProcess>();
  #started = 0;
  #closing = false;

  constructor(options: LocalClusterOptions) {
    this.#options = options;
    for (let count = 0; count < options.master.executors; count++) this.#start();
  }

  /** For an executor that the driver has given up. One that is frozen would never end, and so never be replaced. */
  killAfter(id: string, graceMs: number): void {
    setTimeout(() => this.#processes.get(id)?.kill('SIGKILL'), graceMs).unref();
  }

  #start(): void {
    const { master, driverPort, secret, dir } = this.#options;
    const id = String(++this.#started);
    const args = executorArguments({
      id,
      driverHost: '127.0.0.1',
      driverPort,
      host: '127.0.0.1',
      node: 'localhost',
      cores: master.cores,
      memoryBytes: master.memoryBytes,
      localDir: dir,
    });
    const child = spawn(process.execPath, [fileURLToPath(entryPoint('cli/main')), ...args, '--tethered', '--quiet'], {
      // What users' functions print there is a log, and no part of the job's results.
      stdio: ['pipe', process.stderr.fd, 'inherit'],
      env: { ...process.env, ...executorVariables(master.cores), [environment.secret]: secret },
    });
    child.unref();
    (child.stdin as Socket | null)?.unref();
    this.#processes.set(id, child);

    const ended = (how: string) => this.#processes.delete(id) && !this.#closing && this.#replace(how);
    child.on('error', (error) => ended(error.message));
    child.on('exit', (code, signal) =>
      ended(signal ? `it was killed by ${signal}` : `it exited with code ${code ?? 0}`),
    );
  }

  #replace(how: string): void {
    const { executors } = this.#options.master;
    const deaths = this.#started - this.#processes.size;
    if (deaths < executors * DEATHS_PER_EXECUTOR) return this.#start();
    this.#options.giveUp(
      new RingsideError('TOO_MANY_EXECUTOR_FAILURES', `${deaths} executors have died. Of the last: ${how}.`),
    );
  }

  /** Executors keep nothing outside the driver's folder, so they need no time to clear up. */
  async close(): Promise<void> {
    this.#closing = true;
    await Promise.all(
      [...this.#processes.values()].filter((child) => child.kill('SIGKILL')).map((child) => once(child, 'exit')),
    );
  }
}
