import { type ChildProcess, spawn } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

export type Command = readonly [program: string, ...args: string[]];

export interface ExecOptions {
  cwd?: string;
  /** Added to this process's environment. */
  env?: Record<string, string>;
  input?: string;
}

const OUTPUT_LINES_IN_ERROR = 40;

const children = new Set<ChildProcess>();

export class CommandFailed extends Error {
  readonly stdout: string;
  readonly stderr: string;

  constructor(command: Command, status: number | string | null, stdout: string, stderr: string) {
    const tail = `${stdout}\n${stderr}`.trim().split('\n').slice(-OUTPUT_LINES_IN_ERROR).join('\n');
    super(`${command.join(' ')} ended with ${status}:\n${tail}`);
    this.stdout = stdout;
    this.stderr = stderr;
  }
}

/** Runs a command to its end and gives its standard output. Rejects with `CommandFailed` unless it exits with 0. */
export function exec(command: Command, { cwd, env, input }: ExecOptions = {}): Promise<string> {
  const [program, ...args] = command;
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  children.add(child);

  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr += text));
  // A command that exits without reading its input is judged by its exit status, not by the broken pipe.
  child.stdin.on('error', () => {}).end(input);

  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code, signal) => {
      children.delete(child);
      if (code === 0) resolve(stdout);
      else reject(new CommandFailed(command, code ?? signal, stdout, stderr));
    });
  });
}

export function succeeds(command: Command, options?: ExecOptions): Promise<boolean> {
  return exec(command, options).then(
    () => true,
    () => false,
  );
}

export function terminateRunningCommands(): void {
  for (const child of children) child.kill('SIGTERM');
}

export function findOnPath(program: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((directory) => join(directory, program))
    .find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
