import type { Settings } from '../config/settings.ts';
import { decompressed, decompressorFor } from '../sources/files/bytes/compression.ts';
import { ByteReader } from '../sources/files/bytes/reader.ts';
import { storeOf } from '../stores/index.ts';
import type { FileVersion } from '../stores/store.ts';

const SIGNATURE_BYTES = 10;

async function readerOf({ url, bytes, version }: FileVersion, start: number, settings: Settings, signal?: AbortSignal) {
  return new ByteReader((await storeOf(url, settings)).read(url, { range: [start, bytes], version, signal }));
}

export async function isCompressed(file: FileVersion, settings: Settings): Promise<boolean> {
  await using reader = await readerOf({ ...file, bytes: SIGNATURE_BYTES }, 0, settings);
  return decompressorFor(file.url, await reader.peek(SIGNATURE_BYTES)) !== undefined;
}

/** From the start, a compressed file comes expanded. */
export async function* fileBytes(
  file: FileVersion,
  start: number,
  settings: Settings,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array[]> {
  if (start >= file.bytes) return;
  await using reader = await readerOf(file, start, settings, signal);
  const decompress = start === 0 ? decompressorFor(file.url, await reader.peek(SIGNATURE_BYTES)) : undefined;
  for await (const block of decompress ? decompressed(reader, decompress, file, settings) : reader.rest())
    yield [block];
}
