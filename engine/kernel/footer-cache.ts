/** Remembers what queries of footers gave, for as long as their files stay the same. A small query spends as long on footers as on rows. */
import { statSync } from 'node:fs';

import { Recent } from '../memory/recent.ts';

const ROOM_BYTES = 16 * 2 ** 20;
const BYTES_PER_CELL = 64;

/** A file's times move in steps, so one that was written just now could change again and look the same. */
const SETTLED_AFTER_MS = 2000;

const answers = new Recent<unknown[][]>(ROOM_BYTES);

function versionOf(path: string): string | undefined {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return Date.now() - ctimeMs > SETTLED_AFTER_MS ? [ino, size, mtimeMs, ctimeMs].join(':') : undefined;
  } catch {
    // The query will say what is wrong with it.
    return undefined;
  }
}

/** `question` names the files, and all else that the answer depends on. */
export async function remembered<Row extends unknown[]>(
  paths: readonly string[],
  question: string,
  ask: () => Promise<Row[]>,
): Promise<readonly Row[]> {
  const versions = paths.map(versionOf);
  if (versions.includes(undefined)) return ask();

  const key = `${versions.join()} ${question}`;
  const known = answers.get(key) as Row[] | undefined;
  if (known) return known;

  const rows = await ask();
  const sizeOf = (cell: unknown) => BYTES_PER_CELL + (typeof cell === 'string' ? cell.length : 0);
  answers.set(
    key,
    rows,
    rows.flat().reduce<number>((size, cell) => size + sizeOf(cell), key.length),
  );
  return rows;
}
