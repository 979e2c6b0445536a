/** Lines at the foot of a terminal that are redrawn in place, and make way for whatever else the process writes. */
import { harmless } from '../terminal.ts';

const ERASE_BELOW = '\r\x1b[J';
const [NO_WRAP, WRAP] = ['\x1b[?7l', '\x1b[?7h'];

/** Where nothing can be redrawn. */
export const LINE_EVERY_MS = 10_000;

export function canRedraw(): boolean {
  return process.stderr.isTTY && process.env.TERM !== 'dumb';
}

/** Such as `[=====>      ]`. */
export function bar(done: number, total: number, width = 24): string {
  const filled = total === 0 ? width : Math.min(width, Math.floor((width * done) / total));
  return `[${`${'='.repeat(filled)}>`.slice(0, width).padEnd(width)}]`;
}

class LiveLines {
  readonly #write = process.stderr.write.bind(process.stderr);
  #isDrawn = false;
  /** A prompt, or any line that is not finished, must not be drawn over. */
  #isAtLineStart = true;

  constructor() {
    for (const stream of [process.stdout, process.stderr]) this.#makeWayFor(stream);
    process.on('exit', () => this.show([]));
  }

  /** The cursor is left at their start, so that a child process's output overwrites them rather than follows. */
  show(lines: readonly string[]): void {
    const shown = this.#isAtLineStart ? lines.slice(0, Math.max(1, (process.stderr.rows || 24) - 2)) : [];
    if (shown.length === 0 && !this.#isDrawn) return;

    const text = shown.map((line) =>
      harmless(line)
        .replace(/\s/g, ' ')
        .slice(0, (process.stderr.columns || 80) - 1),
    );
    const back = shown.length > 1 ? `\x1b[${shown.length - 1}A` : '';
    this.#write(shown.length === 0 ? ERASE_BELOW : `${ERASE_BELOW}${NO_WRAP}${text.join('\n')}${WRAP}${back}\r`);
    this.#isDrawn = shown.length > 0;
  }

  #makeWayFor(stream: NodeJS.WriteStream): void {
    const write = stream.write.bind(stream) as (chunk: string | Uint8Array, ...rest: unknown[]) => boolean;
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
      // A pipe too, since its reader may well print to this terminal.
      this.show([]);
      if (stream.isTTY && chunk.length > 0) this.#isAtLineStart = ['\n', 10].includes(chunk.at(-1) ?? '');
      return write(chunk, ...rest);
    };
  }
}

let lines: LiveLines | undefined;

/** The first call must come before any prompt. */
export function showLive(text: readonly string[]): void {
  (lines ??= new LiveLines()).show(text);
}
