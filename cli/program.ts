/** Loads a user's program into this process. */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire, registerHooks } from 'node:module';
import { extname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

import type * as Esbuild from 'esbuild';

import { exposingThis } from '../engine/closures/exposing-this.ts';
import { isError, RingsideError } from '../engine/errors/error.ts';
import { entryPoint, ownRoot } from '../engine/own-files.ts';
import { CommandError } from './exit.ts';
import { readText } from './files.ts';

const SCRIPT_EXTENSIONS = ['.ts', '.mts', '.js', '.mjs'];
const ownApi = entryPoint('engine/api/index').href;

export function programKind(path: string): 'sql' | 'script' {
  const extension = extname(path).toLowerCase();
  if (!existsSync(path)) throw new RingsideError('PATH_NOT_FOUND', `${path} does not exist.`);
  if (extension === '.sql') return 'sql';
  if (SCRIPT_EXTENSIONS.includes(extension)) return 'script';
  throw new RingsideError('UNKNOWN_PROGRAM_TYPE', `Cannot run ${path}: a job is a .ts, .js, .mjs or .sql file.`);
}

/** For a SQL job. */
export function refuseArguments(args: readonly string[]): void {
  if (args.length > 0)
    throw new CommandError('usage', 'UNEXPECTED_ARGUMENTS', `A SQL job takes no arguments, but got: ${args.join(' ')}`);
}

/** Node strips types by itself, but refuses enums and takes an unmarked import of a type for a value. */
function transpile(path: string): string {
  const { transformSync } = createRequire(import.meta.url)('esbuild') as typeof Esbuild;
  try {
    return transformSync(readText(path), {
      loader: 'ts',
      format: 'esm',
      target: 'node22',
      sourcemap: 'inline',
      sourcefile: path,
    }).code;
  } catch (error) {
    const [first] = (error as Partial<Esbuild.TransformFailure>).errors ?? [];
    if (!first?.location) throw error;
    throw new RingsideError(
      'PROGRAM_SYNTAX_ERROR',
      `${path}:${first.location.line}:${first.location.column + 1}: ${first.text}`,
    );
  }
}

/** TypeScript lets `./totals.ts` be imported as `./totals` or `./totals.js`. */
function typeScriptTwin(specifier: string, parent: string | undefined): string | undefined {
  if (!specifier.startsWith('.') || !parent?.endsWith('ts')) return undefined;
  const candidates = [specifier.replace(/(\.js)?$/, '.ts'), `${specifier}/index.ts`];
  return candidates.map((candidate) => new URL(candidate, parent)).find((url) => existsSync(url))?.href;
}

function isUsersOwn(url: string): boolean {
  const isRingsides = ['engine/', 'cli/'].some((folder) => url.startsWith(ownRoot.href + folder));
  return url.startsWith('file:') && !isRingsides && (/\.m?ts$/.test(url) || !url.includes('/node_modules/'));
}

/** From now on `import` takes TypeScript, and finds `@ringside/core` from any folder. */
export async function prepareImports(): Promise<void> {
  await import(ownApi);
  installHooks();
  process.setSourceMapsEnabled(true);
  // The analyzer is many calls deep when it finds a mistake, and the program's own line must still be in the stack.
  Error.stackTraceLimit = 100;
}

function installHooks(): void {
  registerHooks({
    resolve(specifier, context, next) {
      // Wherever the program is, it must get the very modules that this command has set up.
      if (specifier === '@ringside/core') return { url: ownApi, shortCircuit: true };
      try {
        return next(typeScriptTwin(specifier, context.parentURL) ?? specifier, context);
      } catch (error) {
        // A program in a pod has no packages beside it, and takes those of the image.
        if (/^[./]|^file:/.test(specifier) || (error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND')
          throw error;
        try {
          return next(specifier, { ...context, parentURL: ownApi });
        } catch {
          throw error;
        }
      }
    },

    load(url, context, next) {
      if (!isUsersOwn(url)) return next(url, context);
      if (/\.m?ts$/.test(url))
        return { format: 'module', source: exposingThis(transpile(fileURLToPath(url))), shortCircuit: true };

      const loaded = next(url, context);
      const { format, source } = loaded;
      if (!source || (format !== 'module' && format !== 'commonjs')) return loaded;
      return {
        ...loaded,
        source: exposingThis(typeof source === 'string' ? source : new TextDecoder().decode(source)),
      };
    },
  });
}

/** The stack of a wrong import is all Node's own, and tells the user nothing. */
function explainedImport(error: unknown): unknown {
  const { code = '', message = '' } = isError(error) ? (error as NodeJS.ErrnoException) : {};
  const isWrong =
    ['ERR_MODULE_NOT_FOUND', 'ERR_UNSUPPORTED_DIR_IMPORT'].includes(code) ||
    /^The requested module .* does not provide an export named/.test(message);
  return isWrong ? new RingsideError('PROGRAM_IMPORT_FAILED', message) : error;
}

/**
 * Resolves when the program has nothing left to do, which can be well after its last line, and rejects with what it fails
 * to catch. `evaluated` is called after that last line.
 */
export async function runScript(path: string, args: readonly string[], evaluated: () => void): Promise<void> {
  await prepareImports();
  process.argv = [process.execPath, resolve(path), ...args];

  const crashed = new Promise<never>((_resolve, reject) => process.on('uncaughtException', reject));
  const idle = once(process, 'beforeExit');
  const loaded = import(pathToFileURL(path).href).then(
    () => true,
    (error: unknown) => {
      throw explainedImport(error);
    },
  );

  if (!(await Promise.race([loaded, crashed, idle.then(() => false)]))) {
    throw new RingsideError('PROGRAM_NEVER_FINISHED', `${path} awaits a promise that nothing is left to settle.`);
  }
  evaluated();
  await Promise.race([idle, crashed]);
}
