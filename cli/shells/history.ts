/** What was typed in earlier shells. */
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

import { mayHoldSecret } from '../../engine/config/secrets.ts';
import { messageOf } from '../../engine/errors/error.ts';
import { note } from '../terminal.ts';

const HISTORY_VARIABLE = 'RINGSIDE_HISTORY_DIR';
export const HISTORY_SIZE = 1000;

function folder(): string {
  const { [HISTORY_VARIABLE]: given, XDG_STATE_HOME: state } = process.env;
  return given ?? join(state ?? join(homedir(), '.local/state'), 'ringside');
}

/** A file of an entry a line, oldest first. Shells only append to it, so several can run at once. */
export class History {
  #path: string | undefined;

  constructor(shell: 'sql' | 'shell') {
    this.#path = folder() === '' ? undefined : join(folder(), `${shell}-history.v1`);
  }

  /** Newest first, as readline wants them. */
  read(): string[] {
    let entries: string[] = [];
    this.#withFile((path) => {
      const all = existsSync(path) ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : [];
      entries = all.slice(-HISTORY_SIZE);
      if (all.length > 2 * HISTORY_SIZE) writeFileSync(path, `${entries.join('\n')}\n`);
    });
    return entries.filter((entry, index) => entry !== entries[index - 1]).reverse();
  }

  /** What may hold a secret is remembered only until the shell ends. */
  add(entry: string): void {
    if (mayHoldSecret(entry) || entry.includes('\n')) return;
    this.#withFile((path) => {
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      appendFileSync(path, `${entry}\n`, { mode: 0o600 });
    });
  }

  #withFile(use: (path: string) => void): void {
    try {
      if (this.#path !== undefined) use(this.#path);
    } catch (error) {
      note(`Warning: History is not saved: ${messageOf(error)}. ${HISTORY_VARIABLE} names another folder.`);
      this.#path = undefined;
    }
  }
}
