import { join } from 'node:path';

import { Settings } from '../config/settings.ts';
import { Kernel } from '../kernel/kernel.ts';
import { LEAST_KERNEL_BYTES, poolBytes } from '../memory/budget.ts';
import type { PermitService } from '../protocol/permits.ts';
import { Warnings } from '../protocol/warnings.ts';
import { Sources } from '../sources/registry.ts';
import { LocalDirs } from '../storage/local-dirs.ts';
import { SpillMeter } from './spill-meter.ts';

export interface WorkspaceOptions {
  readonly localDir: string;
  readonly cores: number;
  readonly memoryBytes: number;
  readonly permits: PermitService;
}

/** What a driver or an executor process works with: folders of its own, a kernel and its sources. */
export class Workspace {
  readonly dirs: LocalDirs;
  /** The first of them. */
  readonly dir: string;
  readonly sources: Sources;
  readonly spills: SpillMeter;
  readonly warnings = new Warnings();
  readonly #options: WorkspaceOptions;
  #kernel: Promise<Kernel> | undefined;

  constructor(options: WorkspaceOptions) {
    this.#options = options;
    this.dirs = new LocalDirs(options.localDir);
    this.dir = this.dirs.at(0);
    this.spills = new SpillMeter(this.#spillDir);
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
      memoryBytes: Math.max(LEAST_KERNEL_BYTES, poolBytes(this.#options.memoryBytes, Settings.defaults)),
      spillDir: this.#spillDir,
    }));

  get #spillDir(): string {
    return join(this.dir, 'spill');
  }

  readonly #removeDir = (): void => {
    process.off('exit', this.#removeDir);
    this.dirs.remove();
  };

  async close(): Promise<void> {
    await this.sources.close();
    (await this.#kernel)?.close();
    this.#removeDir();
  }
}
