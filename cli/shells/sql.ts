/** `ringside sql` on a terminal. */
import { createInterface, type Interface } from 'node:readline/promises';

import { RingsideError } from '../../engine/errors/error.ts';
import type { SessionState } from '../../engine/session/state.ts';
import { endsStatement } from '../../engine/sql/parse.ts';
import { describeError } from '../exit.ts';
import { type Output, runSql } from '../results.ts';
import { durationText, note, styled } from '../terminal.ts';
import { complete } from './completion.ts';
import { History, HISTORY_SIZE } from './history.ts';
import { isBlank, onOneLine } from './sql-text.ts';

const PROMPT = 'ringside> ';
const CONTINUATION = '        > ';
const ROWS_IN_TABLE = 1000;

const HELP = `End a statement with a semicolon. Tab completes, Up recalls, Ctrl-C cancels, and exit or Ctrl-D leaves.`;

class SqlShell {
  readonly #session: SessionState;
  readonly #output: Output;
  readonly #history = new History('sql');
  readonly #lines: Interface;
  /** Whole statements, newest first. Readline by itself would remember each line of one apart. */
  readonly #recalled = this.#history.read();
  /** What was typed or pasted while a statement ran. */
  readonly #ahead: string[] = [];
  #unfinished = '';
  #running: AbortController | undefined;
  #isClosed = false;
  #wake: () => void = () => undefined;

  constructor(session: SessionState, format: Output['format']) {
    this.#session = session;
    this.#output = { format, rows: ROWS_IN_TABLE };
    this.#lines = createInterface({
      input: process.stdin,
      output: process.stderr,
      historySize: HISTORY_SIZE,
      completer: (left) => complete(session, this.#unfinished + left, this.#lines.line.slice(left.length)),
    });

    this.#lines.on('SIGINT', () => this.#interrupt());
    this.#lines.on('line', (line) => {
      this.#ahead.push(line);
      this.#wake();
    });
    this.#lines.on('close', () => {
      this.#isClosed = true;
      this.#wake();
    });
  }

  async run(): Promise<void> {
    note(HELP);
    for (let line = await this.#nextLine(); line !== undefined; line = await this.#nextLine()) {
      const command = this.#unfinished === '' && /^\s*(exit|quit|help)\s*;?\s*$/i.exec(line)?.[1]?.toLowerCase();
      if (command === 'help') note(HELP);
      else if (command) break;
      else await this.#take(line);
    }
    if (this.#isClosed) note('');
    if (this.#unfinished !== '') note('The last statement had no semicolon, and was not run.');
    this.#lines.close();
  }

  async #nextLine(): Promise<string | undefined> {
    if (this.#ahead.length === 0 && !this.#isClosed) {
      this.#prompt();
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    return this.#ahead.shift();
  }

  #prompt(): void {
    this.#lines.setPrompt(this.#unfinished === '' ? PROMPT : CONTINUATION);
    Object.assign(this.#lines, { history: [...this.#recalled] }).prompt(true);
  }

  async #take(line: string): Promise<void> {
    const text = `${this.#unfinished}${line}\n`;
    const isWhole = endsStatement(text);
    this.#unfinished = isWhole || isBlank(text) ? '' : text;
    if (!isWhole) return;

    this.#remember(text);
    const [running, startedAt] = [new AbortController(), performance.now()];
    this.#running = running;
    this.#lines.setPrompt('');
    try {
      const { scopes } = this.#session.driver;
      await scopes.within({ signal: running.signal }, () => runSql(this.#session, text, this.#output));
      note(styled('dim', `(${durationText(performance.now() - startedAt)})`));
    } catch (error) {
      note(describeError(error));
    }
    this.#running = undefined;
  }

  #remember(text: string): void {
    const entry = onOneLine(text);
    if (entry === undefined || entry === this.#recalled[0]) return;
    this.#history.add(entry);
    this.#recalled.unshift(entry);
  }

  /** Ctrl-C drops all that is typed, and cancels what runs. If that does not stop, another ends the shell. */
  #interrupt(): void {
    this.#ahead.length = 0;
    this.#unfinished = '';
    this.#lines.write(null, { ctrl: true, name: 'e' });
    note('^C');
    Object.assign(this.#lines, { line: '', cursor: 0, prevRows: 0 });

    if (!this.#running) this.#prompt();
    else if (this.#running.signal.aborted) process.emit('SIGINT');
    else this.#running.abort(new RingsideError('SPARK_JOB_CANCELLED', 'The statement was cancelled.'));
  }
}

export function runSqlShell(session: SessionState, format: Output['format']): Promise<void> {
  return new SqlShell(session, format).run();
}
