/** Files that are cut by their bytes. A record belongs to the piece in which it starts, or in Parquet has its middle. */
import type { ByteRange, StoredFile } from '../../stores/store.ts';
import type { Cut, Piece } from './format.ts';

/** The part of a file that a task reads: all of it if there is no range. */
export interface Stretch {
  readonly range?: ByteRange | undefined;
}

export async function cutEvenly(
  file: StoredFile,
  target: number,
  isDivisible = () => Promise.resolve(true),
): Promise<Cut<Stretch>[]> {
  const count = Math.ceil(file.bytes / Math.max(target, 1));
  if (count <= 1 || !(await isDivisible())) return [{ bytes: file.bytes, detail: {} }];

  const offset = (index: number) => Math.round((file.bytes * index) / count);
  return Array.from({ length: count }, (_unused, index) => ({
    bytes: offset(index + 1) - offset(index),
    detail: { range: [offset(index), offset(index + 1)] },
  }));
}

/** Pieces that follow each other in a file are read as one. */
export function joined(pieces: readonly Piece<Stretch>[]): Piece<Stretch>[] {
  const runs: Piece<Stretch>[] = [];
  for (const piece of pieces) {
    const [last, own] = [runs.at(-1), piece.detail.range];
    const before = last?.file.url === piece.file.url ? last.detail.range : undefined;
    if (!own || before?.[1] !== own[0]) runs.push(piece);
    else {
      const bytes = own[1] - before[0];
      runs[runs.length - 1] = {
        ...piece,
        bytes,
        detail: bytes === piece.file.bytes ? {} : { range: [before[0], own[1]] },
      };
    }
  }
  return runs;
}

export function holdsOffset({ range }: Stretch, offset: number): boolean {
  return !range || (offset >= range[0] && offset < range[1]);
}
