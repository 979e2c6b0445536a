/** `ringside init`: a typed project with one job. */
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve, sep } from 'node:path';

import { z } from 'zod';

import { messageOf, RingsideError } from '../engine/errors/error.ts';
import { readText } from './files.ts';
import { ownFolder, ownManifest } from './own-package.ts';
import { note } from './terminal.ts';

const JOB = `// Here:         npm start
// On a cluster: npm run submit -- --ring NAME
import { functions as F, Session } from '@ringside/core';

const spark = await Session.builder().getOrCreate();

// Made-up rows. For your own: await spark.table('cassandra.KEYSPACE.TABLE'), or await spark.read.parquet(PATH).
const readings = spark.range(100_000).selectExpr("'site-' || id % 4 AS site", 'id % 100 AS value');

const totals = readings
  .where('value > 0')
  .groupBy('site')
  .agg(F.count('*').as('readings'), F.sum('value').as('total'));

await totals.orderBy('site').show();
await spark.stop();
`;

/** `ringside run` loads files as a bundler does, whatever the package's `type`. */
const TSCONFIG = {
  compilerOptions: {
    target: 'es2023',
    lib: ['esnext'],
    types: ['node'],
    module: 'preserve',
    allowImportingTsExtensions: true,
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  },
};

const section = z.record(z.string(), z.string()).optional();
const projectManifest = z.looseObject({ scripts: section, dependencies: section, devDependencies: section });

function json(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

function manifestIn(folder: string): z.infer<typeof projectManifest> {
  const path = join(folder, 'package.json');
  if (!existsSync(path)) {
    const name = basename(resolve(folder)).toLowerCase();
    return { name: name.replace(/[^a-z0-9-]+/g, '-').replace(/^-+|-+$/g, '') || 'job', private: true, type: 'module' };
  }
  try {
    const found: unknown = JSON.parse(readText(path));
    projectManifest.parse(found);
    // Parsing would change the order of its keys.
    return found as z.infer<typeof projectManifest>;
  } catch (error) {
    throw new RingsideError('INVALID_PROJECT', `${path} is not a package's manifest: ${messageOf(error)}`);
  }
}

/** No registry has the package, so the project gets an archive of this very one. Gives the dependency on it. */
function vendorInto(folder: string): string {
  const copy = mkdtempSync(join(tmpdir(), 'ringside-init-'));
  try {
    // Without its scripts, npm does not try to build it again.
    writeFileSync(join(copy, 'package.json'), json({ ...ownManifest, scripts: undefined }));
    for (const name of [...ownManifest.files, 'README.md', 'LICENSE'].filter((each) => !each.startsWith('!'))) {
      if (existsSync(join(ownFolder, name))) cpSync(join(ownFolder, name), join(copy, name), { recursive: true });
    }

    const packed = spawnSync('npm', ['pack', '--silent'], { cwd: copy, encoding: 'utf8' });
    if (packed.status !== 0)
      throw new RingsideError('CANNOT_PACK', `npm pack failed: ${packed.error?.message ?? packed.stderr.trim()}`);
    const archive = packed.stdout.trim();
    cpSync(join(copy, archive), join(folder, 'vendor', archive));
    return `file:vendor/${archive}`;
  } finally {
    rmSync(copy, { recursive: true });
  }
}

function toolsFor(wanted: readonly string[]): Record<string, string> {
  return Object.fromEntries(Object.entries(ownManifest.devDependencies).filter(([name]) => wanted.includes(name)));
}

function writeProject(folder: string): string[] {
  const files = { 'job.ts': JOB, 'tsconfig.json': json(TSCONFIG), '.gitignore': 'node_modules/\nspark-warehouse/\n' };
  const manifest = manifestIn(folder);
  mkdirSync(folder, { recursive: true });

  const { scripts, dependencies, devDependencies } = manifest;
  const hasRingside = ownManifest.name in { ...dependencies, ...devDependencies };
  // If this Node came from a package, the machine's own is probably too old.
  const needsNode = process.execPath.includes(`${sep}node_modules${sep}`);
  const tools = ['typescript', '@types/node', ...(needsNode ? ['node'] : [])];
  const completed = {
    ...manifest,
    scripts: { start: 'ringside run job.ts', check: 'tsc', submit: 'ringside submit job.ts', ...scripts },
    dependencies: hasRingside ? dependencies : { [ownManifest.name]: vendorInto(folder), ...dependencies },
    devDependencies: { ...toolsFor(tools.filter((name) => !dependencies?.[name])), ...devDependencies },
    allowScripts: manifest.allowScripts ?? {
      esbuild: true,
      'msgpackr-extract': true,
      ...(needsNode && { node: true }),
    },
  };

  const missing = Object.entries(files).filter(([name]) => !existsSync(join(folder, name)));
  for (const [name, text] of missing) writeFileSync(join(folder, name), text);
  writeFileSync(join(folder, 'package.json'), json(completed));
  return [...missing.map(([name]) => name), 'package.json', ...(hasRingside ? [] : ['vendor/'])];
}

/** Changes no file but package.json, to which it only adds. */
export function initProject(folder: string): void {
  if (existsSync(join(folder, 'job.ts')))
    throw new RingsideError('PATH_ALREADY_EXISTS', `${join(folder, 'job.ts')} exists already. Name another folder.`);

  try {
    note(`Wrote ${writeProject(folder).join(', ')} in ${resolve(folder)}. Next:\n`);
  } catch (error) {
    if (error instanceof RingsideError) throw error;
    throw new RingsideError('CANNOT_WRITE_PROJECT', `Cannot write in ${folder}: ${messageOf(error)}`);
  }
  if (resolve(folder) !== process.cwd())
    note(`  cd ${/^[\w./-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", "'\\''")}'`}`);
  note('  npm install\n  npm start');
}
