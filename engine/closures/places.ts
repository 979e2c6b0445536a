/** From positions in the code that ran, to those in the user's source. Only the driver has the source maps. */
import { fileURLToPath } from 'node:url';

import type { Origin } from './inspector.ts';

const { findSourceMap } = process.getBuiltinModule('module');

/** Such as `/jobs/totals.ts:12:7`. */
export function sourcePlace({ url, line, column }: Origin): string {
  const entry = findSourceMap(url)?.findEntry(line, column);
  const [file, row, at] =
    entry && 'originalSource' in entry
      ? [entry.originalSource, entry.originalLine, entry.originalColumn]
      : [url, line, column];
  return `${file.startsWith('file:') ? fileURLToPath(file) : file}:${row + 1}:${at + 1}`;
}

export function sourceStack(stack: string): string {
  return stack.replace(
    /(file:\/\/\S+|(?<=[ (])\/.+?):(\d+):(\d+)/g,
    (_all, url: string, line: string, column: string) =>
      sourcePlace({ url, line: Number(line) - 1, column: Number(column) - 1 }),
  );
}
