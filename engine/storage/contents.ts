/** The forms that a cached block can have in an executor. */
import { createReadStream } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { crc32 } from 'node:zlib';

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
  | ({ readonly form: 'disk'; readonly path: string; isSound(): Promise<boolean> } & Sized);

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

async function measure(path: string): Promise<{ bytes: number; checksum: number }> {
  let [bytes, checksum] = [0, 0];
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 18 }) as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    checksum = crc32(chunk, checksum);
  }
  return { bytes, checksum };
}

/** For a file that has been written in full. The kernel's have no checksum of their own, so it is taken here. */
export async function diskContent(path: string): Promise<Content> {
  const { bytes, checksum } = await measure(path);
  const isSound = () =>
    measure(path).then(
      (now) => now.bytes === bytes && now.checksum === checksum,
      () => false,
    );
  return { form: 'disk', path, bytes, isSound, drop: () => void discard(path) };
}

/** For content that is known to be on disk. */
export function pathOf(content: Content): string {
  return present(content.form === 'disk' ? content.path : undefined, 'file of a block');
}
