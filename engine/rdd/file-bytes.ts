import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';

import type { Settings } from '../config/settings.ts';
import { storeOf } from '../stores/index.ts';

export function isCompressed(url: string): boolean {
  return /\.gz$/i.test(url);
}

export async function* fileBytes(url: string, start: number, settings: Settings, signal: AbortSignal): AsyncGenerator<Uint8Array[]> {
  const stored = (await storeOf(url, settings)).read(url, { range: [start, Number.MAX_SAFE_INTEGER], signal });
  for await (const chunk of isCompressed(url) ? Readable.from(stored).compose(createGunzip()) : stored) yield [chunk as Uint8Array];
}
