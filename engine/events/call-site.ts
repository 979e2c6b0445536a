/** Where in a user's program something was asked for. */
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';

import { sourcePlace } from '../closures/places.ts';
import { ownRoot } from '../own-files.ts';

export interface CallSite {
  /** The method of Ringside's that the program called. */
  readonly method: string | undefined;
  readonly url: string;
  readonly line: number;
  readonly column: number;
}

const MOST_FRAMES = 24;

const ownFolders = ['engine/', 'cli/'].flatMap((folder) => {
  const url = new URL(folder, ownRoot);
  return [url.href, fileURLToPath(url)];
});

/** Unlike `util.getCallSites`, this has the callers that await. No text is made, so it takes microseconds. */
function frames(): NodeJS.CallSite[] {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only put back.
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  try {
    Error.prepareStackTrace = (_error, sites) => sites;
    Error.stackTraceLimit = MOST_FRAMES;
    Error.captureStackTrace(holder, frames);
    return Array.isArray(holder.stack) ? (holder.stack as NodeJS.CallSite[]) : [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** Nothing if no program is calling, as for a file of SQL. */
export function callSite(): CallSite | undefined {
  let method: string | undefined;
  for (const frame of frames()) {
    const url = frame.getFileName();
    if (!url || url.startsWith('node:')) continue;
    if (ownFolders.some((folder) => url.startsWith(folder))) method = frame.getFunctionName() ?? method;
    else if (!url.includes('/node_modules/'))
      return { method, url, line: (frame.getLineNumber() ?? 1) - 1, column: (frame.getColumnNumber() ?? 1) - 1 };
  }
  return undefined;
}

/** Such as `at totals.ts:12`. */
export function placeText(site: CallSite | undefined): string {
  return site ? `at ${basename(sourcePlace(site)).replace(/:\d+$/, '')}` : '';
}

/** Such as `collect at totals.ts:12`. */
export function callText(site: CallSite | undefined, fallback: string): string {
  return `${site?.method ?? fallback} ${placeText(site)}`.trim();
}
