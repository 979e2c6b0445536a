import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Daemons } from './daemons.ts';
import { withLock } from './lock.ts';
import { checkout, outputDirectory, stateDirectory } from './paths.ts';

/** The place of something that a machine runs at most one of: its files, its processes and the checkout that owns it. */
export class Slot {
  readonly directory: string;
  readonly daemons: Daemons;
  readonly #name: string;
  readonly #ownerFile: string;

  constructor(name: string) {
    this.#name = name;
    this.directory = join(stateDirectory, name);
    this.#ownerFile = join(this.directory, 'owner');
    this.daemons = new Daemons(join(this.directory, 'daemons'), join(outputDirectory, 'logs', name));
  }

  /** With RINGSIDE_TESTBED_SHARED, a checkout uses what another has started. It still cannot change it. */
  get isOurs(): boolean {
    return this.#owner() === checkout || (process.env.RINGSIDE_TESTBED_SHARED === '1' && this.#owner() !== undefined);
  }

  /** Runs work that changes the slot, alone. Refuses while another checkout, one that still exists, is using it. */
  change<T>(work: () => Promise<T>): Promise<T> {
    return withLock(`${this.directory}.lock`, () => {
      const owner = this.#owner();
      if (owner && owner !== checkout && existsSync(owner) && this.daemons.anyRunning()) {
        throw new Error(`The checkout ${owner} is running this machine's ${this.#name}. Take it down there first.`);
      }
      return work();
    });
  }

  claim(): void {
    mkdirSync(this.directory, { recursive: true, mode: 0o700 });
    writeFileSync(this.#ownerFile, checkout);
    this.daemons.clearLogs();
  }

  vacate(): void {
    rmSync(this.directory, { recursive: true, force: true, maxRetries: 5 });
  }

  #owner(): string | undefined {
    return existsSync(this.#ownerFile) ? readFileSync(this.#ownerFile, 'utf8') : undefined;
  }
}
