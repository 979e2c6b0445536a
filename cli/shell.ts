import { createInterface } from 'node:readline';

import type { SessionState } from '../engine/session/state.ts';
import { endsStatement } from '../engine/sql/parse.ts';
import { describeError } from './exit.ts';
import { type Output, runSql } from './results.ts';

const PROMPT = 'ringside> ';
const CONTINUATION = '        > ';

/** Runs each statement when its semicolon is typed. An error is printed, and the shell goes on. */
export async function runShell(session: SessionState, output: Output): Promise<void> {
  const lines = createInterface({ input: process.stdin, output: process.stderr, prompt: PROMPT });
  lines.on('SIGINT', () => process.emit('SIGINT'));
  process.stderr.write('End a statement with a semicolon. Leave with exit or Ctrl-D.\n');
  lines.prompt();

  let text = '';
  for await (const line of lines) {
    if (text === '' && /^\s*(exit|quit)\s*;?\s*$/i.test(line)) break;
    text += text === '' && line.trim() === '' ? '' : `${line}\n`;

    if (endsStatement(text)) {
      await runSql(session, text, output).catch((error: unknown) => process.stderr.write(`${describeError(error)}\n`));
      text = '';
    }
    if (process.stdin.readableEnded) continue;
    lines.setPrompt(text === '' ? PROMPT : CONTINUATION);
    lines.prompt();
  }
  lines.close();
}
