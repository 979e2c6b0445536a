/** A file of text as chunks of whole records in UTF-8, however it is stored. */
import { Readable } from 'node:stream';

import { discarded } from '../../../memory/buffers.ts';
import type { ByteRange, StoredFile } from '../../../stores/store.ts';
import { decompressed, decompressorFor } from '../bytes/compression.ts';
import { encodingOf, mended, toUtf8, UTF_8, UTF_8_MARK } from '../bytes/encoding.ts';
import { type Blocks, ByteReader } from '../bytes/reader.ts';
import { contentError } from '../content-errors.ts';
import type { FormatContext } from '../format.ts';
import { countLines } from './lines.ts';

const HEAD_BYTES = 256 * 1024;
const CHUNK_BYTES = 4 * 2 ** 20;

/** Where records end, in one format. */
export interface Framing {
  /** How many of these bytes, which start with a record, are in whole records. */
  whole(bytes: Buffer): number;
  /** Where a record starts, after the first of some bytes from the middle of a file. Absent if that cannot be told. */
  readonly resume?: ((bytes: Buffer) => number | undefined) | undefined;
}

export interface Chunk {
  readonly bytes: Buffer;
  /** For messages: the file, and the line that has this byte of the chunk. */
  readonly placeOf: (offset: number) => string;
}

export class TextFile {
  readonly file: StoredFile;
  /** The first bytes, after any byte-order mark. They may end within a record, and need not be valid UTF-8. */
  head: Buffer = Buffer.alloc(0);
  isAllInHead = false;
  /** Whether it is stored as plain UTF-8, so that it can be read from the middle. */
  isPlain = true;

  readonly #context: FormatContext;
  readonly #givenEncoding: string | undefined;
  #markBytes = 0;

  private constructor(file: StoredFile, encoding: string | undefined, context: FormatContext) {
    this.file = file;
    this.#givenEncoding = encoding;
    this.#context = context;
  }

  static async open(file: StoredFile, encoding: string | undefined, context: FormatContext): Promise<TextFile> {
    const text = new TextFile(file, encoding, context);
    await text.readHead(HEAD_BYTES);
    return text;
  }

  get maxRecordBytes(): number {
    return this.#context.settings.get('spark.ringside.files.maxRecordBytes');
  }

  tooLong(place: string): Error {
    return contentError('FILE_LIMIT_EXCEEDED.RECORD_LENGTH', { place, limit: this.maxRecordBytes });
  }

  async readHead(size: number): Promise<void> {
    await using reader = new ByteReader(this.#decoded(size + 1));
    const start = await reader.peek(size + 1);
    this.#markBytes = start.subarray(0, UTF_8_MARK.length).equals(UTF_8_MARK) ? UTF_8_MARK.length : 0;
    this.head = start.subarray(this.#markBytes);
    this.isAllInHead = start.length <= size;
  }

  /** Some of the head as valid UTF-8. */
  mend(bytes: Buffer, noted?: (linesBefore: number) => void): Promise<Buffer> {
    return mended(bytes, this.#givenEncoding ?? 'windows-1252', noted);
  }

  /** The first `wanted` bytes are fetched by themselves, as they are often all that is read. */
  async *#stored(wanted: number): Blocks {
    const { file } = this;
    const { access } = this.#context;
    yield await access.bytes(file, [0, Math.min(wanted, file.bytes)]);
    if (wanted < file.bytes) yield* access.stream(file, [wanted, file.bytes]);
  }

  async *#decoded(wanted: number): Blocks {
    const { file } = this;
    await using stored = new ByteReader(this.#stored(wanted));
    const decompress = decompressorFor(file.url, await stored.peek(16));
    await using plain = decompress
      ? new ByteReader(decompressed(stored, decompress, file, this.#context.settings))
      : stored;

    const encoding = this.#givenEncoding ?? encodingOf(file.url, await plain.peek(512));
    this.isPlain = !decompress && encoding === UTF_8;
    yield* encoding === UTF_8 ? plain.rest() : toUtf8(plain.rest(), encoding);
  }

  /** The start of the first record that belongs to a piece that begins at `offset`. */
  async #boundary(offset: number, first: number, framing: Framing): Promise<number> {
    if (offset <= first) return first;
    for (let size = HEAD_BYTES; offset < this.file.bytes; size *= 4) {
      const window = await this.#context.access.bytes(this.file, [offset - 1, offset - 1 + size]);
      const found = framing.resume?.(window);
      if (found !== undefined) return offset - 1 + found;
      if (window.length < size) break;
      if (size > this.maxRecordBytes) throw this.tooLong(`${this.file.url}, at byte ${offset},`);
    }
    return this.file.bytes;
  }

  /**
   * The records from byte `first` of the head on, or those of them that belong to `range`. The start of a range is a guess,
   * which the range before it checks: that must end there with a whole record.
   */
  async *chunks(framing: Framing, first: number, range?: ByteRange, { quietly = false } = {}): AsyncGenerator<Chunk> {
    const { url, bytes: size } = this.file;
    const origin = this.#markBytes + first;
    const [start, end] = range
      ? [await this.#boundary(range[0], origin, framing), await this.#boundary(range[1], origin, framing)]
      : [origin, size];
    if (range && start > end) throw this.#badCut(end);
    if (range && start === end) return;

    const head = this.isAllInHead ? Readable.from([this.head]) : undefined;
    await using reader = new ByteReader(
      range ? this.#context.access.stream(this.file, [start, end]) : (head ?? this.#decoded(HEAD_BYTES)),
    );
    if (!range) await reader.take(head ? first : origin);

    let line = start === origin ? 1 + countLines(this.head.subarray(0, first)) : 1;
    const placeOf = (at: number) => `line ${at}${start === origin ? '' : ` after byte ${start}`} of ${url}`;
    const most = this.maxRecordBytes + 2;

    for (let wanted = Math.min(HEAD_BYTES, most); ;) {
      const bytes = await reader.peek(wanted);
      if (bytes.length === 0) return;

      const isLast = bytes.length < wanted;
      if (isLast && end < size && framing.whole(Buffer.concat([bytes, Buffer.of(0)])) < bytes.length)
        throw this.#badCut(end);
      const whole = bytes.subarray(0, isLast ? bytes.length : framing.whole(bytes));
      if (whole.length === 0 && wanted >= most) throw this.tooLong(placeOf(line));
      wanted = Math.min(whole.length === 0 ? Math.max(wanted * 2, CHUNK_BYTES) : CHUNK_BYTES, most);
      if (whole.length === 0) continue;

      reader.skip(whole.length);
      discarded(whole.length);
      const firstLine = line;
      line += countLines(whole);
      const valid = await this.mend(whole, (before) => {
        if (!quietly) this.#noteEncoding(() => placeOf(firstLine + before));
      });
      yield {
        bytes: valid,
        placeOf: (offset) => placeOf(firstLine + countLines(valid.subarray(0, offset))),
      };
    }
  }

  #badCut(offset: number): Error {
    return contentError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', {
      place: this.file.url,
      problem:
        `the file was cut for tasks at byte ${offset}, which is within quotes. Set the option multiLine: ` +
        'true if values span lines, or false if a quote is stray',
    });
  }

  #noteEncoding(place: () => string): void {
    const outcome = this.#givenEncoding ? 'with U+FFFD for what is not' : 'as Windows-1252';
    this.#context.warnings.add(
      `Lines that are not UTF-8, read ${outcome}`,
      () => `${place()}: the option encoding names another`,
    );
  }
}
