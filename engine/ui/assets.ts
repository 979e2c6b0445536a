/** What the browser loads beside a page: built ahead in `dist`, and on demand from source. */
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';

import type { BuildOptions } from 'esbuild';

import { ownRoot } from '../own-files.ts';

const FOLDER = 'engine/ui/browser';

export const assetTypes = {
  'main.js': 'text/javascript; charset=utf-8',
  'style.css': 'text/css; charset=utf-8',
  'icon.svg': 'image/svg+xml',
} as const;

export type AssetName = keyof typeof assetTypes;

/** Relative to the root of the checkout. */
export const assetBuild = {
  entryPoints: ['main.ts', 'style.css', 'icon.svg'].map((name) => `${FOLDER}/${name}`),
  outdir: `dist/${FOLDER}`,
  loader: { '.svg': 'copy' },
  bundle: true,
  minify: true,
  target: 'es2022',
} satisfies BuildOptions;

let fromSource: Promise<ReadonlyMap<string, string>> | undefined;

async function buildInMemory(): Promise<ReadonlyMap<string, string>> {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({ ...assetBuild, absWorkingDir: fileURLToPath(ownRoot), write: false });
  return new Map(outputFiles.map(({ path, text }) => [path.replace(/.*[/\\]/, ''), text]));
}

export async function readAsset(name: AssetName): Promise<string> {
  const built = import.meta.url.endsWith('.ts') ? (await (fromSource ??= buildInMemory())).get(name) : undefined;
  return built ?? readFile(new URL(`${FOLDER}/${name}`, ownRoot), 'utf8');
}
