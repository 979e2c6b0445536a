/** One JSON file, open. It has records line by line, or else spread over lines in any way. */
import type { ByteRange, StoredFile } from '../../../stores/store.ts';
import { syntaxOf } from '../../../values/json/options.ts';
import { type JsonSyntax, parseJson } from '../../../values/json/parse.ts';
import type { Json } from '../../../values/json/tree.ts';
import { contentError, MAX_NESTING } from '../content-errors.ts';
import type { FormatContext } from '../format.ts';
import { byLines, CR, LF, lineEnd, lineSpans, TAB } from '../records/lines.ts';
import { type Chunk, type Framing, TextFile } from '../records/text-file.ts';
import type { ReadOptions } from './options.ts';
import { OPEN_OBJECT, valuesIn, type ValueSpan } from './spans.ts';

/** What the kernel's parser accepts and Spark's does not, or reads otherwise: a lone CR, a last comma, a word for a number, and -0. */
const KERNEL_LENIENCIES = /\r[^\n]|,\s*[}\]]|[:,[]\s*(?:-?(?:nan|inf)|-0[^.\de])/i;

export interface JsonRecord {
  /** Where it starts in its chunk. */
  readonly start: number;
  readonly text: string;
  /** Absent unless the text is an object. */
  readonly json?: Json | undefined;
  /** Set for the end of a file that lacks the end of its array. */
  readonly isCutShort?: true;
}

/** The values of a line, or in a spread file one value. It is not whole if its brackets do not match. */
interface Group {
  readonly start: number;
  readonly end: number;
  readonly spans: readonly ValueSpan[];
  readonly isWhole: boolean;
}

export interface JsonChunk extends Chunk {
  /** Only for a spread file. Those of lines are found when they are needed. */
  readonly groups?: readonly Group[];
}

/** A first line that is cut short is a malformed line, and no sign of a spread file, if a record starts the next. */
function looksSpread({ head: all, isAllInHead }: TextFile, syntax: JsonSyntax): boolean {
  // A remark may stand above the data.
  const head = all.subarray(Math.max(0, all.toString('latin1', 0, 1024).search(/^[ \t]*[[{]/m)));
  const [first] = valuesIn(head, 0, head.length, syntax).spans;
  if (!first || head[first.start] !== OPEN_OBJECT) return /^\s*\[\s*[\r\n]/.test(head.toString('latin1', 0, 1024));

  const end = lineEnd(head, first.start);
  const { spans, openArrays } = valuesIn(head, 0, end, syntax);
  if (openArrays > 0 || (end === head.length && !isAllInHead && head.subarray(0, first.start).includes('[')))
    return true;
  if (!spans.at(-1)?.isOpen) return false;

  const [before, after] = [head.toString('latin1', 0, end), head.toString('latin1', end, end + 1024)];
  return /^[\r\n]+[^{\r\n]/.test(after) || (before.trimEnd().endsWith('[') && after.trim() !== '');
}

function isPlainObject(bytes: Buffer): (span: ValueSpan) => boolean {
  return ({ start, isOpen, depth }) => !isOpen && bytes[start] === OPEN_OBJECT && depth <= MAX_NESTING;
}

function asLines(bytes: Buffer, groups: readonly Group[]): Buffer | undefined {
  if (!groups.every(({ spans, isWhole }) => isWhole && spans.every(isPlainObject(bytes)))) return undefined;

  const lines = Buffer.allocUnsafe(bytes.length + groups.length);
  let size = 0;
  for (const { start, end } of groups) {
    // Like a line end, a tab is a space between values and a fault within one.
    for (let at = start; at < end; at++) lines[size++] = bytes[at] === LF || bytes[at] === CR ? TAB : (bytes[at] ?? 0);
    lines[size++] = LF;
  }
  return lines.subarray(0, size);
}

export class JsonFile {
  readonly text: TextFile;
  readonly isSpread: boolean;
  readonly #syntax: JsonSyntax;

  private constructor(text: TextFile, options: ReadOptions) {
    this.text = text;
    this.#syntax = syntaxOf({ ...options, keepsText: true });
    this.isSpread = options.multiLine ?? looksSpread(text, this.#syntax);
  }

  static async open(file: StoredFile, options: ReadOptions, context: FormatContext): Promise<JsonFile> {
    return new JsonFile(await TextFile.open(file, options.encoding ?? options.charset, context), options);
  }

  readonly #byValues: Framing = {
    whole: (bytes) => {
      const { spans } = valuesIn(bytes, 0, bytes.length, this.#syntax);
      return spans.findLast(({ end, isOpen }) => !isOpen && end < bytes.length)?.end ?? 0;
    },
  };

  async *chunks(range?: ByteRange, options?: { quietly: boolean }): AsyncGenerator<JsonChunk> {
    yield* this.isSpread ? this.#spreadChunks(options) : this.text.chunks(byLines, 0, range, options);
  }

  async *#spreadChunks(options?: { quietly: boolean }): AsyncGenerator<JsonChunk> {
    let [openArrays, last]: [number, JsonChunk?] = [0];
    for await (const chunk of this.text.chunks(this.#byValues, 0, undefined, options)) {
      const values = valuesIn(chunk.bytes, 0, chunk.bytes.length, this.#syntax);
      openArrays += values.openArrays;
      const groups = values.spans.map((span) => ({
        start: span.start,
        end: span.end,
        spans: [span],
        isWhole: !span.isOpen,
      }));
      yield (last = { ...chunk, groups });
    }

    if (last && openArrays > 0 && last.groups?.at(-1)?.isWhole !== false) {
      const { length } = last.bytes;
      yield { ...last, groups: [{ start: length, end: length, spans: [], isWhole: false }] };
    }
  }

  *#lineGroups(bytes: Buffer): Generator<Group> {
    for (const { start, end } of lineSpans(bytes)) {
      const { spans, openArrays } = valuesIn(bytes, start, end, this.#syntax);
      yield { start, end, spans, isWhole: openArrays === 0 };
    }
  }

  /** A line is one malformed record unless all its values are objects. */
  *records({ bytes, groups, placeOf }: JsonChunk): Generator<JsonRecord> {
    for (const { start, end, spans, isWhole } of groups ?? this.#lineGroups(bytes)) {
      if (spans.some(({ depth }) => depth > MAX_NESTING)) {
        throw contentError('FILE_LIMIT_EXCEEDED.NESTING', { place: placeOf(start), limit: MAX_NESTING });
      }
      const records = spans.map((span) => {
        const text = bytes.toString('utf8', span.start, span.end);
        return { start: span.start, text, json: text.startsWith('{') ? parseJson(text, this.#syntax) : undefined };
      });
      if (isWhole && records.every(({ json }) => json)) yield* records;
      else yield { start, text: bytes.toString('utf8', start, end), ...(start === end && { isCutShort: true }) };
    }
  }

  /** The kernel itself fails on a line that has less or more than one value. A short one cannot be nested deeply. */
  #startsObjects(bytes: Buffer): boolean {
    for (let start = 0, end; start < bytes.length; start = end + 1) {
      end = bytes.indexOf(LF, start);
      if (end < 0) end = bytes.length;
      if (bytes[start] !== OPEN_OBJECT && bytes[start] !== CR && start < end) return false;
      if (end - start > 2 * MAX_NESTING && !valuesIn(bytes, start, end, this.#syntax).spans.every(isPlainObject(bytes)))
        return false;
    }
    return true;
  }

  /** The records, one to a line, if the kernel's parser would either read them as ours does or fail. */
  linesOf({ bytes, groups }: JsonChunk): Buffer | undefined {
    const lines = groups ? asLines(bytes, groups) : this.#startsObjects(bytes) ? bytes : undefined;
    return lines && !KERNEL_LENIENCIES.test(lines.toString('latin1')) ? lines : undefined;
  }
}
