/** The packages that a script imports, each as a module with just the exports that it uses. */
import { pathToFileURL } from 'node:url';

import { parse } from 'acorn';
import type { Plugin } from 'esbuild';

import { descendants } from '../../engine/closures/source.ts';
import { messageOf, RingsideError } from '../../engine/errors/error.ts';
import { ownManifest } from '../own-package.ts';
import { buildInMemory, type Built } from './esbuild.ts';

export interface PackageFile {
  /** Its module's name in the bundle, without the extension. */
  readonly key: string;
  /** What the script imports it as. */
  readonly path: string;
  /** Where it is on this machine. */
  readonly file: string;
}

/** The names that the script takes from a module, or undefined if it takes the module whole. */
function namesTaken(script: ReturnType<typeof descendants>, path: string): string[] | undefined {
  const imports = script
    .filter((node) => node.type === 'ImportDeclaration')
    .filter(({ source }) => source.value === path);
  const mentions = script.filter((node) => node.type === 'Literal' && node.value === path);
  const specifiers = imports.flatMap((each) => each.specifiers);
  if (mentions.length > imports.length || specifiers.some(({ type }) => type === 'ImportNamespaceSpecifier'))
    return undefined;

  return specifiers.map((specifier) => {
    if (specifier.type !== 'ImportSpecifier') return 'default';
    return specifier.imported.type === 'Identifier' ? specifier.imported.name : String(specifier.imported.value);
  });
}

/** Only loading a CommonJS module tells what it exports. */
async function namesExported(file: string): Promise<string[]> {
  try {
    return Object.keys((await import(pathToFileURL(file).href)) as object);
  } catch (error) {
    throw new RingsideError('CANNOT_BUNDLE', `Cannot load ${file}: ${messageOf(error)}`);
  }
}

function entries(packages: readonly PackageFile[], script: string, folder: string): Plugin {
  const nodes = descendants(parse(script, { ecmaVersion: 'latest', sourceType: 'module' }));
  return {
    name: 'entries',
    setup(build) {
      build.onResolve({ filter: /^exports-of:/ }, ({ path }) => ({ path, namespace: 'entry' }));
      build.onLoad({ filter: /./, namespace: 'entry' }, async ({ path: entry }) => {
        const { path = '', file = '' } = packages.find(({ key }) => entry === `exports-of:${key}`) ?? {};
        const names = new Set(namesTaken(nodes, path) ?? (await namesExported(file)));
        // What `require` gives for a CommonJS module is its default export.
        const list = [...names]
          .map((name) => `${name === 'module.exports' ? 'default as ' : ''}${JSON.stringify(name)}`)
          .join(', ');
        return { contents: `export { ${list} } from ${JSON.stringify(file)};`, resolveDir: folder };
      });
    },
  };
}

export async function bundlePackages(
  packages: readonly PackageFile[],
  script: string,
  folder: string,
): Promise<Pick<Built, 'files' | 'sizes'>> {
  if (packages.length === 0) return { files: {}, sizes: new Map() };
  return buildInMemory({
    entryPoints: packages.map(({ key }) => ({ in: `exports-of:${key}`, out: key })),
    absWorkingDir: folder,
    // What two of them share is then loaded once.
    splitting: true,
    minify: true,
    keepNames: true,
    external: [ownManifest.name],
    plugins: [entries(packages, script, folder)],
  });
}
