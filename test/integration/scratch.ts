import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

import { afterAll } from '@jest/globals';

/** A folder that goes when the file's tests are done. */
export function scratchFolder() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'engine-test-')));
  afterAll(() => rmSync(root, { recursive: true }));

  const path = (name: string) => join(root, name);
  const file = (name: string, content: string | Uint8Array) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
    return path(name);
  };
  return { root, path, file };
}
