/** The process of `ringside history`. */
import { messageOf, RingsideError } from '../engine/errors/error.ts';
import { resolveUrl, storeOf } from '../engine/stores/index.ts';
import { isLocal } from '../engine/stores/urls.ts';
import type { Access } from '../engine/ui/access.ts';
import { serveHistory } from '../engine/ui/history/server.ts';
import { CommandError, onStopSignal } from './exit.ts';
import { type EngineFlags, settingsOf } from './flags.ts';

export interface HistoryFlags extends EngineFlags {
  readonly host: string;
  readonly port: number;
}

const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|::1)$/;
const TOKEN = /^[\x21-\x7e]{16,1024}$/;
const DAY_MS = 86_400_000;

function accessOn(host: string, variable: string): Access {
  // A Secret made from a file ends with a line break.
  const token = process.env[variable]?.trim();
  if (token === undefined) {
    if (LOOPBACK.test(host)) return { kind: 'loopback' };
    const detail = `Listening beyond loopback would show every log to the network. Set ${variable} to a token first.`;
    throw new CommandError('usage', 'MISSING_TOKEN', detail);
  }

  if (!TOKEN.test(token)) {
    const detail = `${variable} must be 16 to 1,024 characters of ASCII, with no space. "openssl rand -hex 24" makes one.`;
    throw new CommandError('usage', 'INVALID_TOKEN', detail);
  }
  return { kind: 'token', token, howToGetIt: 'Add ?token=TOKEN to the address, once.' };
}

export async function runHistory(given: string | undefined, flags: HistoryFlags, tokenVariable: string): Promise<void> {
  const { host, port } = flags;
  const access = accessOn(host, tokenVariable);
  const settings = settingsOf(flags);
  const dir = resolveUrl(given ?? settings.get('spark.eventLog.dir'));

  // In an object store, a folder is not there until its first log is.
  const found = await (await storeOf(dir, settings)).stat(dir);
  if (found ? found.kind !== 'folder' : isLocal(dir)) {
    throw new RingsideError('PATH_NOT_FOUND', `There is no folder ${dir}. Name the one that was spark.eventLog.dir.`);
  }

  const failed = (error: unknown) => void process.stderr.write(`Warning: ${messageOf(error)}\n`);
  const listener = await serveHistory({ dir, settings, access, failed, address: { host, port, retries: 0 } });

  // The listener keeps no process alive, since a driver's must not.
  setInterval(() => undefined, DAY_MS);
  onStopSignal(() => process.exit(0));

  const name = host.includes(':') ? `[${host}]` : host || 'localhost';
  process.stdout.write(`Serving the history of ${dir} at http://${name}:${listener.port}\n`);
}
