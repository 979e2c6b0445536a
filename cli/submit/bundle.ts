/** A script and all that it imports, as text that a Job can carry. */
import { dirname, join, resolve } from 'node:path';

import type { Plugin } from 'esbuild';

import { readText } from '../files.ts';
import { ownManifest } from '../own-package.ts';
import { buildInMemory } from './esbuild.ts';
import { bundlePackages, type PackageFile } from './packages.ts';

/**
 * Where every pod has the packages. They are not part of the script, since a function of a package reaches an executor by
 * the path of its file, and one of the script as text.
 */
export const PACKAGES_FOLDER = '/ringside/node_modules';

export interface Bundle {
  /** TypeScript, or JavaScript with a source map. */
  readonly script: string;
  /** The files of `PACKAGES_FOLDER`. */
  readonly packages: Readonly<Record<string, string>>;
  /** The bytes that each of the job's files and packages has in it. */
  readonly sizes: ReadonlyMap<string, number>;
}

function packageNameOf(specifier: string): string {
  return /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? specifier;
}

/** The part of a version, or of a range, that changes when a package breaks its users. */
function majorOf(version: string): string | undefined {
  return /(0\.)?\d+/.exec(version)?.[0];
}

/** Whether the image has this package, in a version that will do. `file` is in the job's own copy, if it has one. */
function isInImage(name: string, file: string | undefined): boolean {
  const range = ownManifest.dependencies[name];
  if (range === undefined) return name === ownManifest.name;

  const start = file?.lastIndexOf(join('node_modules', name, '/')) ?? -1;
  if (file === undefined || start < 0) return file === undefined;
  const manifest = readText(join(file.slice(0, start), 'node_modules', name, 'package.json'));
  return majorOf((JSON.parse(manifest) as { version?: string }).version ?? '') === majorOf(range);
}

/** Leaves packages out, and notes those that must travel. */
function packagesApart(found: PackageFile[]): Plugin {
  return {
    name: 'packages-apart',
    setup(build) {
      build.onResolve({ filter: /^[^./#]/ }, async ({ path: specifier, kind, resolveDir, importer, pluginData }) => {
        if (pluginData === found || kind === 'entry-point') return undefined;
        const resolved = await build.resolve(specifier, { kind, resolveDir, importer, pluginData: found });
        const file = resolved.errors.length > 0 ? undefined : resolved.path;
        const name = packageNameOf(specifier);
        if (resolved.external || isInImage(name, file)) return { path: specifier, external: true };

        // A package that is linked from elsewhere is the job's own code, as it is to `ringside run`.
        if (file === undefined || !/[/\\]node_modules[/\\]/.test(file)) return undefined;
        const known = found.find((each) => each.file === file);
        const key = known?.key ?? uniqueKey(specifier, found);
        if (!known) found.push({ key, file, path: `${PACKAGES_FOLDER}/${key}.mjs` });
        return { path: `${PACKAGES_FOLDER}/${key}.mjs`, external: true };
      });
    },
  };
}

function uniqueKey(specifier: string, taken: readonly PackageFile[]): string {
  let key = specifier.replace(/^@/, '').replace(/[^\w-]/g, '-');
  while (taken.some((each) => each.key === key)) key += '_';
  return key;
}

export async function bundleScript(path: string): Promise<Bundle> {
  const found: PackageFile[] = [];
  const { files, sizes, inputs } = await buildInMemory({
    entryPoints: [{ in: resolve(path), out: 'job' }],
    absWorkingDir: dirname(resolve(path)),
    // The map lets an error in the driver name the file and the line that the user wrote.
    sourcemap: 'inline',
    sourcesContent: false,
    plugins: [packagesApart(found)],
  });

  const isAlone = inputs.length === 1 && found.length === 0 && /\.m?ts$/i.test(path);
  const script = isAlone ? readText(path) : Object.values(files).join('');
  const packages = await bundlePackages(found, script, dirname(resolve(path)));
  return { script, packages: packages.files, sizes: new Map([...sizes, ...packages.sizes]) };
}
