/** The package, installed as a user would in an empty folder outside the checkout. */
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { expect, test } from '@jest/globals';

import { slow } from '../../sampling.ts';
import { inCheckout } from '../../testbed/host/paths.ts';
import { scratchFolder } from '../scratch.ts';
import { RINGSIDE, run } from './command.fixture.ts';

const { root, path } = scratchFolder();
const INSTALL = ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund'];
const PATIENCE_MS = 900_000;

/** The npm that runs the tests leaves variables that would lead another back to the checkout. */
const env = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^npm_(?!config_)|^npm_config_local_prefix$/.test(name))
    .map((name) => [name, undefined]),
);

async function succeeding(cwd: string, ...command: string[]): Promise<string> {
  mkdirSync(cwd, { recursive: true });
  const ended = await run(command, { cwd, env });
  if (ended.status !== 0) throw new Error(`${command.join(' ')}: ${ended.status}\n${ended.stdout}\n${ended.stderr}`);
  return ended.stdout;
}

/** By arithmetic: of 100,000 ids, site 1 has the values 1, 5, ..., 97 a thousand times each. */
const SITE_1 = `|site-1|   25000|${1000 * 25 * 49}|`;

async function expectWorkingProject(folder: string): Promise<void> {
  expect(await succeeding(folder, 'npm', 'start', '--silent')).toContain(SITE_1);

  // The types are real if the job passes and a mistake does not.
  writeFileSync(
    join(folder, 'wrong.ts'),
    "import { Session } from '@ringside/core';\n(await Session.builder().getOrCreate()).range(1).limit('one');\n",
  );
  const tsc = existsSync(join(folder, 'node_modules/typescript')) ? folder : inCheckout('');
  const checked = await run([process.execPath, join(tsc, 'node_modules/typescript/bin/tsc')], { cwd: folder });
  expect(checked.stdout).toMatch(/^wrong\.ts\(2,\d+\): error TS2345.*'number'\.\n$/);

  const installed = join(folder, 'node_modules/@ringside/core');
  for (const crd of readdirSync(inCheckout('crds'))) {
    const copies = ['crds', 'charts/ringside/definitions-copy'].map((each) => join(installed, each, crd));
    for (const copy of copies) expect(readFileSync(copy, 'utf8')).toBe(readFileSync(inCheckout(`crds/${crd}`), 'utf8'));
  }
  expect(existsSync(join(installed, 'charts/ringside/templates/deployment.yaml'))).toBe(true);
}

async function expectWorkingInstall(folder: string, source: string): Promise<void> {
  await succeeding(folder, ...INSTALL, source);
  await succeeding(folder, 'npx', '--no', 'ringside', 'init');
  await expectWorkingProject(folder);
}

/** A repository of the working tree as it is, with nothing built or installed. */
async function repository(name: string): Promise<string> {
  const listed = await succeeding(inCheckout(''), 'git', 'ls-files', '-z', '-co', '--exclude-standard');
  for (const file of listed.split('\0').filter((each) => each !== '' && existsSync(inCheckout(each)))) {
    cpSync(inCheckout(file), join(path(name), file), { recursive: true, verbatimSymlinks: true });
  }
  const git = (...args: string[]) =>
    succeeding(path(name), 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args);
  await git('init', '--quiet');
  await git('add', '--all');
  await git('commit', '--quiet', '--no-verify', '--no-gpg-sign', '--message=Everything');
  return path(name);
}

test(
  'npm pack gives a package with the command, types, the chart and the CRDs',
  async () => {
    // With its scripts it would build again what the other tests are running.
    const pack = ['npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', root];
    const archive = (await succeeding(inCheckout(''), ...pack)).trim();
    await expectWorkingInstall(path('packed'), path(archive));
  },
  PATIENCE_MS,
);

slow(
  'an install from a git URL builds the same',
  async () => expectWorkingInstall(path('cloned'), `git+file://${await repository('repository')}`),
  PATIENCE_MS,
);

slow(
  "a project that the checkout's init starts stands alone",
  async () => {
    await succeeding(root, ...RINGSIDE, 'init', 'My Totals');
    await succeeding(path('My Totals'), ...INSTALL);
    await expectWorkingProject(path('My Totals'));
  },
  PATIENCE_MS,
);
