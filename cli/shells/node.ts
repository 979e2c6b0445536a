/** `ringside shell`: Node's REPL, with a session. */
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { Recoverable, type REPLEval, type REPLServer, start } from 'node:repl';
import { PassThrough, Writable } from 'node:stream';
import { inspect } from 'node:util';

import * as api from '../../engine/api/index.ts';
import type { Settings } from '../../engine/config/settings.ts';
import { terminalLog } from '../../engine/driver/log.ts';
import { isError, RingsideError } from '../../engine/errors/error.ts';
import { setLaunch } from '../../engine/session/launch.ts';
import { exitBySignal, exitCodes, onStopSignal } from '../exit.ts';
import { prepareImports } from '../program.ts';
import { showProgress } from '../progress/stages.ts';
import { note, print } from '../terminal.ts';
import { History, HISTORY_SIZE } from './history.ts';

const GREETING = 'spark, sc, F and all else of @ringside/core are ready. Ctrl-C cancels, and Ctrl-D leaves.';

const PENDING = 'ringside.pending';

/** The REPL keeps the last error that it showed in `_error`. */
function hasFailed(): boolean {
  return Reflect.get(globalThis, '_error') !== undefined;
}

/** Where the REPL writes when it reads a pipe, which it does only up to the first error. */
function resultsAndErrors(): Writable {
  return new Writable({
    write(chunk: Buffer, _encoding, done) {
      (hasFailed() ? process.stderr : process.stdout).write(chunk);
      done();
    },
  });
}

function shown(value: unknown, colors: boolean): string {
  if (isError(value) && 'code' in value && value.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED')
    return '[SPARK_JOB_CANCELLED] It was cancelled.';
  if (value instanceof RingsideError) return value.message;
  if (value instanceof api.DataFrame) return `DataFrame[${value.dtypes.map((pair) => pair.join(': ')).join(', ')}]`;
  return inspect(value, { colors, depth: 4 });
}

/** An action needs no `await`. The REPL is made to await its promise, so that it holds back keys and heeds Ctrl-C. */
function awaitResults(server: REPLServer, evaluated: (error: Error | null) => void): void {
  const evaluate = server.eval.bind(server);
  const awaiting: REPLEval = (code, context, file, finish) => {
    evaluated(null);
    evaluate(code, context, file, (error, result: unknown) => {
      evaluated(error);
      if (error || !(result instanceof Promise)) return finish(error, result);
      Reflect.set(globalThis, Symbol.for(PENDING), result);
      evaluate(`await globalThis[Symbol.for('${PENDING}')]\n`, context, file, finish);
    });
  };
  Object.assign(server, { eval: awaiting });
}

/** The REPL's own file would keep secrets. A statement of several lines is remembered only until the shell ends. */
function keepHistory(server: REPLServer, last: { readonly isUnfinished: boolean }): void {
  const history = new History('shell');
  Object.assign(server, { history: history.read() });

  let continues = false;
  server.on('line', (line) => {
    if (line.trim() !== '' && !continues && !last.isUnfinished) history.add(line);
    continues = last.isUnfinished;
  });
}

/** The REPL takes lines as fast as they come, so those of a pipe are held back until it asks for the next. */
async function feed(server: REPLServer, input: PassThrough, ended: Promise<unknown>): Promise<void> {
  for await (const line of createInterface({ input: process.stdin })) {
    const asked = new Promise<void>((resolve) => (server.displayPrompt = () => resolve()));
    input.write(`${line}\n`);
    if ((await Promise.race([asked, ended])) || hasFailed()) break;
  }
  input.end();
}

export async function runNodeShell(settings: Settings): Promise<void> {
  onStopSignal(exitBySignal);
  setLaunch({ settings, log: terminalLog, started: showProgress });
  await prepareImports();
  const spark = await api.Session.builder().getOrCreate();
  Object.assign(globalThis, api, { spark, sc: spark.sparkContext, F: api.functions });

  const pipe = process.stdin.isTTY ? undefined : new PassThrough();
  if (!pipe) note(GREETING);
  const server: REPLServer = start({
    prompt: pipe ? '' : 'ringside> ',
    input: pipe ?? process.stdin,
    output: pipe ? resultsAndErrors() : process.stdout,
    terminal: !pipe,
    // Functions that go to executors must be of this realm, as must the arrays and objects that they use.
    useGlobal: true,
    ignoreUndefined: true,
    breakEvalOnSigint: true,
    preview: false,
    ...{ historySize: HISTORY_SIZE },
    writer: (value) => shown(value, server.useColors),
  });
  const last = { isUnfinished: false };
  awaitResults(server, (error) => (last.isUnfinished = error instanceof Recoverable));
  server.on('SIGINT', () => spark.sparkContext.cancelAllJobs());

  const ended = once(server, 'exit');
  if (pipe) await feed(server, pipe, ended);
  else keepHistory(server, last);
  await ended;
  await spark.stop();

  if (pipe && last.isUnfinished) throw new RingsideError('PROGRAM_SYNTAX_ERROR', 'The input ends within a statement.');
  await print('');
  process.exit(pipe && hasFailed() ? exitCodes.failure.code : undefined);
}
