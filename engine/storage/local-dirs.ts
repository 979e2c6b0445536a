import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import { messageOf, present, RingsideError } from '../errors/error.ts';

/** A process's own folder on each of its local disks. Files are spread over them. */
export class LocalDirs {
  readonly all: string[] = [];
  #files = 0;

  /** `parents` are between commas, as in `spark.local.dir`. */
  constructor(parents: string) {
    for (const parent of parents.split(',').map((each) => each.trim())) {
      try {
        mkdirSync(parent, { recursive: true });
        this.all.push(mkdtempSync(join(parent, 'ringside-')));
      } catch (error) {
        this.remove();
        throw new RingsideError('CANNOT_CREATE_LOCAL_DIR', `Cannot work in ${parent}: ${messageOf(error)}`);
      }
    }
  }

  /** The same number always gives the same folder. */
  at(number: number): string {
    return present(this.all[number % this.all.length], 'local folder');
  }

  /** A path that nothing has, on the next disk in turn. */
  newPath(kind: string): string {
    return join(this.at(this.#files), `${kind}-${this.#files++}`);
  }

  remove(): void {
    for (const dir of this.all) rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
  }
}
