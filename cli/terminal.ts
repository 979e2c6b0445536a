/** Results go to standard output, and all else to standard error. */
import { stripVTControlCharacters, styleText } from 'node:util';

/** Resolves once the text is written, or cannot be. */
export function print(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.write(text, () => resolve()));
}

export function note(line: string): void {
  process.stderr.write(`${line}\n`);
}

/** Plain where the stream is no terminal, or `NO_COLOR` is set. */
export function styled(
  style: Parameters<typeof styleText>[0],
  text: string,
  stream: NodeJS.WriteStream = process.stderr,
): string {
  return styleText(style, text, { stream });
}

/** Text from elsewhere, such as a Job's message, must not command the terminal. */
export function harmless(text: string): string {
  return stripVTControlCharacters(text).replace(/(?![\n\t])\p{Cc}/gu, '');
}

/** Rows of cells as lines, with the columns lined up. */
export function columns(rows: readonly (readonly string[])[]): string {
  const width = (column: number) => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0);
  const widths = (rows[0] ?? []).map((_cell, column) => width(column));
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('   '));
  return lines.map((line) => `${line.trimEnd()}\n`).join('');
}

/** Such as `0.42s`, `17s`, `3m12s`, `5h2m` or `3d4h`. */
export function durationText(ms: number): string {
  const seconds = Math.max(0, ms / 1000);
  if (seconds < 10 && !Number.isInteger(seconds)) return `${seconds.toFixed(2)}s`;

  const whole = Math.floor(seconds);
  const parts = [
    [Math.floor(whole / 86_400), 'd'],
    [Math.floor(whole / 3600) % 24, 'h'],
    [Math.floor(whole / 60) % 60, 'm'],
    [whole % 60, 's'],
  ] as const;
  const first = parts.findIndex(([count]) => count > 0);
  const shown = parts.slice(first, first + 2).filter(([count]) => count > 0);
  return shown.map((part) => part.join('')).join('') || '0s';
}
