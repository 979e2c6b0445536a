import { appendFile } from 'node:fs/promises';

import { corrupt, LENGTH_BYTES } from './format.ts';

/** Writes each piece in a run of blocks to a file of its own, whose name starts with `prefix`. Gives the files in order. */
export async function landPieces(chunks: AsyncIterable<Uint8Array>, prefix: string): Promise<string[]> {
  const paths: string[] = [];
  let header = Buffer.alloc(0);
  let remaining = 0;

  for await (let chunk of chunks) {
    while (chunk.length > 0) {
      const part = chunk.subarray(0, remaining > 0 ? remaining : LENGTH_BYTES - header.length);
      chunk = chunk.subarray(part.length);

      if (remaining > 0) {
        await appendFile(`${prefix}-${paths.length - 1}`, part);
        remaining -= part.length;
      } else if ((header = Buffer.concat([header, part])).length === LENGTH_BYTES) {
        remaining = Number(header.readBigUInt64BE());
        if (remaining === 0) throw corrupt('it has an empty piece');
        header = Buffer.alloc(0);
        paths.push(`${prefix}-${paths.length}`);
      }
    }
  }
  if (remaining > 0 || header.length > 0) throw corrupt('a block ends in the middle of a piece');
  return paths;
}
