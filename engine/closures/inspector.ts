/** What only a debugger can see of a function: the variables around it, and where it was written. */
import { type Debugger, type Runtime, Session } from 'node:inspector';
import { runInThisContext } from 'node:vm';

import { present } from '../errors/error.ts';

export type AnyFunction = (...args: never[]) => unknown;

export interface Scope {
  readonly description: string;
  /** A copy of the variables that any function uses, made for this one answer. */
  readonly object: Readonly<Record<string, unknown>>;
}

/** Lines and columns count from 0. */
export interface Origin {
  readonly url: string;
  readonly line: number;
  readonly column: number;
}

export interface Internals {
  /** The innermost first, without the global one. */
  readonly scopes: readonly Scope[];
  /** Absent for a native function. */
  readonly location: Debugger.Location | undefined;
  readonly bound: { readonly target: unknown; readonly self: unknown; readonly args: readonly unknown[] } | undefined;
}

interface Script {
  readonly url: string;
  readonly isModule: boolean;
  readonly startLine: number;
  source?: string;
}

const GROUP = 'closure';

/** Values pass between the program and the inspector through this. */
const tray: { value?: unknown } = {};
const scripts = new Map<string, Script>();
let connection: { session: Session; trayId: string } | undefined;

/** Within one thread the inspector answers before `post` returns. */
function ask(session: Session, method: string, parameters: object = {}): unknown {
  const answers: unknown[] = [];
  session.post(method, parameters, (error, result) => answers.push(error, result));
  if (answers[0]) throw answers[0] as Error;
  return answers[1];
}

function connect(): NonNullable<typeof connection> {
  const session = new Session();
  session.connect();
  session.on('Debugger.scriptParsed', ({ params: { scriptId, url, isModule = false, startLine } }) => {
    if (!scripts.has(scriptId)) scripts.set(scriptId, { url, isModule, startLine });
  });

  // The inspector evaluates in the main context, which is not this module's under a test runner.
  const main = runInThisContext('globalThis') as { ringsideTray?: object };
  main.ringsideTray = tray;
  const { result } = ask(session, 'Runtime.evaluate', { expression: 'ringsideTray' }) as Runtime.EvaluateReturnType;
  delete main.ringsideTray;
  return { session, trayId: present(result.objectId, 'remote object') };
}

function post(method: string, parameters?: object): unknown {
  return ask((connection ??= connect()).session, method, parameters);
}

function onTray(functionDeclaration: string, args: Runtime.CallArgument[] = []): Runtime.RemoteObject {
  const call = {
    objectId: (connection ??= connect()).trayId,
    functionDeclaration,
    arguments: args,
    objectGroup: GROUP,
  };
  return (post('Runtime.callFunctionOn', call) as Runtime.CallFunctionOnReturnType).result;
}

function valueOf(remote: Runtime.RemoteObject | undefined): unknown {
  if (!remote) return undefined;
  onTray('function (value) { this.value = value; }', [remote]);
  return tray.value;
}

export function internalsOf(fn: AnyFunction): Internals {
  try {
    tray.value = fn;
    const { objectId } = onTray('function () { return this.value; }');
    const answer = post('Runtime.getProperties', { objectId, ownProperties: true }) as Runtime.GetPropertiesReturnType;
    const internal = (wanted: string) => answer.internalProperties?.find(({ name }) => name === `[[${wanted}]]`)?.value;

    const [target, self, args] = ['TargetFunction', 'BoundThis', 'BoundArgs'].map((name) => valueOf(internal(name)));
    const scopes = Array.from((valueOf(internal('Scopes')) ?? []) as ArrayLike<Scope>);
    return {
      scopes: scopes.filter(({ description }) => description !== 'Global'),
      location: internal('FunctionLocation')?.value as Debugger.Location | undefined,
      bound: target ? { target, self, args: Array.from(args as ArrayLike<unknown>) } : undefined,
    };
  } finally {
    tray.value = undefined;
    post('Runtime.releaseObjectGroup', { objectGroup: GROUP });
  }
}

/** Switching the debugger on lists every script. It is off again at once, since code runs slower under it. */
function withDebugger<Result>(work: () => Result): Result {
  post('Debugger.enable');
  try {
    return work();
  } finally {
    post('Debugger.disable');
  }
}

function scriptOf(scriptId: string): Required<Script> {
  if (scripts.get(scriptId)?.source === undefined) {
    withDebugger(() => {
      const { scriptSource } = post('Debugger.getScriptSource', { scriptId }) as Debugger.GetScriptSourceReturnType;
      present(scripts.get(scriptId), 'script').source = scriptSource;
    });
  }
  return scripts.get(scriptId) as Required<Script>;
}

/** The URLs of the ES modules that have been loaded. */
export function loadedModules(): string[] {
  return withDebugger(() => [...scripts.values()].flatMap(({ url, isModule }) => (isModule ? [url] : [])));
}

export function urlOf({ scriptId }: Debugger.Location): string {
  return (scripts.get(scriptId) ?? scriptOf(scriptId)).url;
}

/** Where the function's text starts. The inspector's location is somewhere within it, such as at its parameters. */
export function originOf(text: string, { scriptId, lineNumber, columnNumber = 0 }: Debugger.Location): Origin {
  const { url, source, startLine } = scriptOf(scriptId);
  let lineStart = 0;
  for (let line = startLine; line < lineNumber; line++) lineStart = source.indexOf('\n', lineStart) + 1;

  const start = source.lastIndexOf(text, lineStart + columnNumber);
  if (start < 0) return { url, line: lineNumber, column: columnNumber };
  const linesBack = source.slice(start, lineStart).split('\n').length - 1;
  return { url, line: lineNumber - linesBack, column: start - source.lastIndexOf('\n', start - 1) - 1 };
}
