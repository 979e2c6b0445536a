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

/** What the kernel's parser accepts and Spark's does not, or reads otherwise: a last comma, a word for a number, and -0. */
const KERNEL_LENIENCIES = /,\s*[}\]]|[:,[]\s*(?:-?(?:nan|inf)|-0[^.\de])/i;

export interface JsonRecord {
  /** Where it starts in its chunk. */
  readonly start: number;
  readonly text: string;
  /** Absent unless the text is an object. */
  readonly json?: Json | undefined;
  /** Set for the end of a file that lacks the end of its array. */
  readonly isCutShort?: true;
}

export interface JsonChunk extends Chunk {
  /** The values of each line, or each value by itself. */
  readonly groups: readonly { start: number; end: number; spans: readonly ValueSpan[]; isWhole: boolean }[];
}

/** A first line that is cut short is a malformed line, and no sign of a spread file, if a record starts the next. */
function looksSpread({ head, isAllInHead }: TextFile, syntax: JsonSyntax): boolean {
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

export class JsonFile {
  readonly text: TextFile;
  readonly isSpread: boolean;
  readonly #syntax: JsonSyntax;

  private constructor(text: TextFile, options: ReadOptions) {
    this.text = text;
    this.#syntax = syntaxOf(options);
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
    let [openArrays, last]: [number, JsonChunk?] = [0];
    for await (const chunk of this.text.chunks(this.isSpread ? this.#byValues : byLines, 0, range, options)) {
      const { bytes } = chunk;
      let groups: JsonChunk['groups'];
      if (this.isSpread) {
        const values = valuesIn(bytes, 0, bytes.length, this.#syntax);
        openArrays += values.openArrays;
        groups = values.spans.map((span) => ({
          start: span.start,
          end: span.end,
          spans: [span],
          isWhole: !span.isOpen,
        }));
      } else {
        groups = Array.from(lineSpans(bytes), ({ start, end }) => {
          const values = valuesIn(bytes, start, end, this.#syntax);
          return { start, end, spans: values.spans, isWhole: values.openArrays === 0 };
        });
      }

      const deep = groups.find(({ spans }) => spans.some(({ depth }) => depth > MAX_NESTING));
      if (deep)
        throw contentError('FILE_LIMIT_EXCEEDED.NESTING', { place: chunk.placeOf(deep.start), limit: MAX_NESTING });
      yield (last = { ...chunk, groups });
    }

    if (last && openArrays > 0 && last.groups.at(-1)?.isWhole !== false) {
      const { length } = last.bytes;
      const groups = [{ start: length, end: length, spans: [], isWhole: false }];
      yield { bytes: Buffer.alloc(0), placeOf: last.placeOf, groups };
    }
  }

  /** A line is one malformed record unless all its values are objects. */
  *records({ bytes, groups }: JsonChunk): Generator<JsonRecord> {
    for (const { start, end, spans, isWhole } of groups) {
      const records = spans.map((span) => {
        const text = bytes.toString('utf8', span.start, span.end);
        return { start: span.start, text, json: text.startsWith('{') ? parseJson(text, this.#syntax) : undefined };
      });
      if (isWhole && records.every(({ json }) => json)) yield* records;
      else yield { start, text: bytes.toString('utf8', start, end), ...(start === end && { isCutShort: true }) };
    }
  }

  /** The records, one to a line, if the kernel's parser would either read them as ours does or fail. */
  linesOf({ bytes, groups }: JsonChunk): Buffer | undefined {
    const isObject = ({ start, isOpen }: ValueSpan) => !isOpen && bytes[start] === OPEN_OBJECT;
    if (!groups.every(({ spans, isWhole }) => isWhole && spans.every(isObject))) return undefined;

    const lines = Buffer.allocUnsafe(bytes.length + groups.reduce((total, { spans }) => total + spans.length, 0));
    let size = 0;
    for (const { start, end } of groups.flatMap(({ spans }) => spans)) {
      const from = size;
      size += bytes.copy(lines, size, start, end);
      // Like a line end, a tab is a space between values and a fault within one.
      for (let at = from; this.isSpread && at < size; at++) if (lines[at] === LF || lines[at] === CR) lines[at] = TAB;
      lines[size++] = LF;
    }
    return KERNEL_LENIENCIES.test(lines.toString('latin1', 0, size)) ? undefined : lines.subarray(0, size);
  }
}
