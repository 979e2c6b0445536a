import { buffer } from 'node:stream/consumers';

import type { Settings } from '../../config/settings.ts';
import { type ByteRange, type StoredFile, storeOf } from '../../stores/index.ts';
import type { FileAccess } from '../files/format.ts';

export class StoreAccess implements FileAccess {
  readonly #settings: Settings;
  readonly #signal: AbortSignal | undefined;

  constructor(settings: Settings, signal?: AbortSignal) {
    this.#settings = settings;
    this.#signal = signal;
  }

  bytes(file: StoredFile, range: ByteRange): Promise<Buffer> {
    return buffer(this.stream(file, range));
  }

  async *stream({ url, bytes, version }: StoredFile, [start, end]: ByteRange = [0, bytes]): AsyncGenerator<Uint8Array> {
    const store = await storeOf(url, this.#settings);
    yield* store.read(url, { range: [start, Math.min(end, bytes)], version, signal: this.#signal });
  }

  localPath(file: StoredFile): Promise<string> {
    return Promise.resolve(file.url);
  }
}
