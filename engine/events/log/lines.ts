/** No event comes near this. A longer line is damage, and is not held in memory. */
const LONGEST_LINE_BYTES = 32 * 2 ** 20;
const NEWLINE = 0x0a;

export interface Line {
  /** Absent if it was too long. */
  readonly text: string | undefined;
  /** False for what follows the last line break, which may have been cut short. */
  readonly isWhole: boolean;
}

/** The lines of some bytes, a chunk's worth at a time. */
export async function* linesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Line[]> {
  let [held, bytes]: [Uint8Array[], number] = [[], 0];
  const hold = (piece: Uint8Array) => ((bytes += piece.length) > LONGEST_LINE_BYTES ? (held = []) : held.push(piece));
  const take = (isWhole: boolean): Line => {
    const text = bytes > LONGEST_LINE_BYTES ? undefined : Buffer.concat(held).toString();
    [held, bytes] = [[], 0];
    return { text, isWhole };
  };

  for await (const chunk of chunks) {
    const lines: Line[] = [];
    let start = 0;
    for (let end; (end = chunk.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
      hold(chunk.subarray(start, end));
      lines.push(take(true));
    }
    hold(chunk.subarray(start));
    yield lines;
  }
  if (bytes > 0) yield [take(false)];
}
