import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import { messageOf, RingsideError } from '../errors/error.ts';
import { Kernel } from '../kernel/kernel.ts';
import { kernelMemoryBytes } from '../memory/budget.ts';
import type { PermitService } from '../protocol/permits.ts';
import { Warnings } from '../protocol/warnings.ts';
import { Sources } from '../sources/registry.ts';

export interface WorkspaceOptions {
  readonly localDir: string;
  readonly cores: number;
  readonly memoryBytes: number;
  readonly permits: PermitService;
}

/** What a driver or an executor process works with: a folder of its own, a kernel and its sources. */
export class Workspace {
  readonly dir: string;
  readonly sources: Sources;
  readonly warnings = new Warnings();
  readonly #options: WorkspaceOptions;
  #kernel: Promise<Kernel> | undefined;

  constructor(options: WorkspaceOptions) {
    this.#options = options;
    try {
      mkdirSync(options.localDir, { recursive: true });
      this.dir = mkdtempSync(join(options.localDir, 'ringside-'));
    } catch (error) {
      throw new RingsideError('CANNOT_CREATE_LOCAL_DIR', `Cannot work in ${options.localDir}: ${messageOf(error)}`);
    }
    this.sources = new Sources({
      kernel: this.kernel,
      dir: this.dir,
      permits: options.permits,
      warnings: this.warnings,
    });
    process.on('exit', this.#removeDir);
  }

  /** Opened when it is first needed: a driver that reads only Cassandra never needs one. */
  readonly kernel = (): Promise<Kernel> =>
    (this.#kernel ??= Kernel.open({
      threads: this.#options.cores,
      memoryBytes: kernelMemoryBytes(this.#options.memoryBytes),
      spillDir: join(this.dir, 'spill'),
    }));

  readonly #removeDir = (): void => {
    process.off('exit', this.#removeDir);
    rmSync(this.dir, { recursive: true, force: true, maxRetries: 3 });
  };

  async close(): Promise<void> {
    await this.sources.close();
    (await this.#kernel)?.close();
    this.#removeDir();
  }
}
