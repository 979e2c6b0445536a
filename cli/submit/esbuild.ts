import { basename } from 'node:path';

import { build, type BuildFailure, type BuildOptions, type Message } from 'esbuild';

import { RingsideError } from '../../engine/errors/error.ts';

export const USE_AN_IMAGE =
  "Build an image from Ringside's with the job and its node_modules, and give the Job `image` and `script.path`.";

/** CommonJS code in a module has no `require` for Node's own modules unless it is given one. */
const REQUIRE = "const require = process.getBuiltinModule('module').createRequire(import.meta.url);";

export interface Built {
  /** By their names. */
  readonly files: Record<string, string>;
  /** The bytes of output that come from each package, or from each file that is in none. */
  readonly sizes: ReadonlyMap<string, number>;
  readonly inputs: readonly string[];
}

function refusal({ text, location }: Message): RingsideError {
  const place = location ? `${location.file}:${location.line}:${location.column + 1}: ` : '';
  if (text.includes('".node" files'))
    return new RingsideError('CANNOT_BUNDLE', `${place}Native code cannot be bundled. ${USE_AN_IMAGE}`);
  if (text.startsWith('Could not resolve'))
    return new RingsideError('CANNOT_BUNDLE', `${place}${text}. Correct the path, or install the package.`);
  return new RingsideError('PROGRAM_SYNTAX_ERROR', `${place}${text}`);
}

export async function buildInMemory(options: BuildOptions): Promise<Built> {
  const { outputFiles, metafile } = await build({
    ...options,
    bundle: true,
    platform: 'node',
    format: 'esm',
    target: 'node22',
    charset: 'utf8',
    outdir: '.',
    outExtension: { '.js': '.mjs' },
    allowOverwrite: true,
    write: false,
    metafile: true,
    logLevel: 'silent',
    banner: { js: REQUIRE },
  }).catch((error: unknown) => {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    throw first ? refusal(first) : error;
  });

  const sizes = new Map<string, number>();
  for (const [input, { bytesInOutput }] of Object.values(metafile.outputs).flatMap(({ inputs }) =>
    Object.entries(inputs),
  )) {
    const source = /.*node_modules\/((@[^/]+\/)?[^/]+)/.exec(input)?.[1] ?? input;
    sizes.set(source, (sizes.get(source) ?? 0) + bytesInOutput);
  }
  const files = Object.fromEntries(outputFiles.map(({ path, text }) => [basename(path), text]));
  return { files, sizes, inputs: Object.keys(metafile.inputs) };
}
