/** The forms that a cached block can have in an executor. */
import { rm, stat, writeFile } from 'node:fs/promises';

import { present } from '../errors/error.ts';
import type { KeptTable } from '../kernel/kept-table.ts';
import { pieceOf } from '../shuffle/format.ts';

interface Sized {
  readonly bytes: number;
  drop(): void;
}

interface InMemory extends Sized {
  /** Writes the block as a file. */
  save(path: string): Promise<void>;
}

export type Content =
  | ({ readonly form: 'objects'; readonly slot: number; readonly key: number } & InMemory)
  | ({ readonly form: 'bytes'; readonly frames: readonly Uint8Array[] } & InMemory)
  | ({ readonly form: 'table'; readonly table: KeptTable } & InMemory)
  | ({ readonly form: 'disk'; readonly path: string } & Sized);

export function bytesContent(frames: readonly Uint8Array[]): Content {
  return {
    form: 'bytes',
    frames,
    bytes: frames.reduce((total, { length }) => total + length, 0),
    save: (path) =>
      writeFile(
        path,
        frames.values().map((frame) => pieceOf(frame)),
      ),
    drop: () => undefined,
  };
}

export function tableContent(table: KeptTable): Content {
  return { form: 'table', table, bytes: table.bytes, save: (path) => table.save(path), drop: () => table.drop() };
}

/** A file that cannot be removed now goes with the executor's folder. */
export function discard(path: string): Promise<void> {
  return rm(path, { force: true, recursive: true }).catch(() => undefined);
}

/** For a file that has been written in full. */
export async function diskContent(path: string): Promise<Content> {
  return { form: 'disk', path, bytes: (await stat(path)).size, drop: () => void discard(path) };
}

/** For content that is known to be on disk. */
export function pathOf(content: Content): string {
  return present(content.form === 'disk' ? content.path : undefined, 'file of a block');
}
