// Builds dist/. Node takes longer to find and link some 500 modules than to run a small query, so they are bundled.
import { cpSync, existsSync, rmSync } from 'node:fs';

import { build } from 'esbuild';

import { assetBuild } from './engine/ui/assets.ts';

rmSync('dist', { recursive: true, force: true });

await build({
  entryPoints: ['cli/main.ts', 'engine/api/index.ts', 'engine/kernel/evaluator-thread.ts', 'engine/threads/main.ts'],
  outdir: 'dist',
  outbase: '.',
  // What entry points share is loaded once, and what is imported lazily stays lazy. engine/own-files.ts relies on the place.
  splitting: true,
  chunkNames: 'engine/[name]-[hash]',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node22',
  sourcemap: 'linked',
  sourcesContent: false,
});

await build(assetBuild);

// The chart has the CRDs by a symbolic link, which npm leaves out of a package. The image is built without either.
const copy = 'charts/ringside/definitions-copy';
rmSync(copy, { recursive: true, force: true });
if (existsSync('crds')) cpSync('crds', copy, { recursive: true });
