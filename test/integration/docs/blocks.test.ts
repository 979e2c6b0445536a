/** The manual's code, run as a reader would: each page from top to bottom, in a folder of its own. */
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';

import { beforeAll, expect, test } from '@jest/globals';

import { type Block, blocks, blocksIn, pages } from '../../docs/blocks.ts';
import { inCheckout } from '../../testbed/host/paths.ts';
import { ringside, RINGSIDE, run } from '../cli/command.fixture.ts';
import { scratchFolder } from '../scratch.ts';

const { path, file } = scratchFolder();

const GIVEN = inCheckout('test/integration/docs/given.ts');
const givenNames = [...readFileSync(GIVEN, 'utf8').matchAll(/^export (?:const )?[{[]?([\w, ]+)/gm)].flatMap(
  ([, names]) => names!.match(/\w+/g)!,
);

const NEEDS_A_SERVER = /cassandra[.'TF]|Cassandra[A-Z(]|USING cassandra|s3a?:|hdfs:/;
const LOCAL_COMMAND =
  /^(echo [^\n]*> \S+|(echo .*\| )?npx --no ringside (run|sql|shell|inspect|submit.* --dry-run)\b.*)$/;

/** The testbed's own page shows the code of a test, and not of a job. */
const programs = blocksIn('ts').filter(({ page }) => page !== 'docs/testbed.md');

/** The block, with an import of each given name that it uses and does not declare. */
function whole({ code }: Block): string {
  const declares = (name: string) => new RegExp(`(const |import {[^}]*\\b)${name}\\b`).test(code);
  const wanted = givenNames.filter((name) => new RegExp(`(?<![\\w.'/])${name}\\b`).test(code) && !declares(name));
  return wanted.length === 0
    ? `${code}export {};\n`
    : `import { ${wanted.join(', ')} } from ${JSON.stringify(GIVEN)};\n${code}`;
}

function isLocal({ code }: Block): boolean {
  const commands = code
    .replace(/"[^"]*"/g, '""')
    .split('\n')
    .filter(Boolean);
  return commands.every(
    (line) => LOCAL_COMMAND.test(line) && (line.startsWith('echo') || !/cassandra|s3a?:/.test(line)),
  );
}

/** Undefined for a block that is not run. */
function commandOf(block: Block, folder: string): string[] | undefined {
  const { language, code } = block;
  const name = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1];
  if (name !== undefined) return void file(join(folder, name), code);

  if (language === 'sh' && isLocal(block))
    return ['bash', '-euo', 'pipefail', '-c', `npx() { "$NODE" "$MAIN" "\${@:3}"; }\n${code}`];
  if (NEEDS_A_SERVER.test(code)) return undefined;
  if (language === 'sql') return [...RINGSIDE, 'sql', '-e', code];
  return programs.includes(block) ? [...RINGSIDE, 'run', file(join(folder, 'block.ts'), whole(block))] : undefined;
}

beforeAll(async () => {
  cpSync(inCheckout('examples/data/access.log'), path('start/access.log'));
  cpSync(inCheckout('LICENSE'), path('start/LICENSE'));
  symlinkSync(inCheckout('examples'), path('start/examples'));
  file('start/data/sites.csv', 'id,name\n1,Oslo\n');

  const readings =
    "INSERT OVERWRITE DIRECTORY 'out/readings' USING parquet SELECT id % 5 sensor_id, id value FROM range(20)";
  expect((await ringside(['sql', '-e', readings], { cwd: path('start') })).status).toBe(0);
});

test.concurrent(
  "the TypeScript of every page fits the package's types",
  async () => {
    const files = programs.map((block) => file(`typed/${block.place.replace(/\W/g, '-')}.mts`, whole(block)));
    const compilerOptions = {
      rewriteRelativeImportExtensions: false,
      allowImportingTsExtensions: true,
      typeRoots: [inCheckout('node_modules/@types')],
      paths: { '@ringside/core': [inCheckout('dist/engine/api/index.d.ts')] },
    };
    const project = file(
      'typed/tsconfig.json',
      JSON.stringify({ extends: inCheckout('tsconfig.json'), compilerOptions, files, include: [] }),
    );

    const tsc = [process.execPath, inCheckout('node_modules/typescript/bin/tsc'), '--project', project];
    expect(await run(tsc)).toEqual({ status: 0, stdout: '', stderr: '' });
  },
  180_000,
);

const runnable = [...pages.keys()].filter((page) =>
  blocks.some((block) => block.page === page && commandOf(block, 'unused')),
);

test.concurrent.each(runnable)(
  'the code of %s runs, and prints what the page says',
  async (page) => {
    const folder = page.replace(/\W/g, '-');
    cpSync(path('start'), path(folder), { recursive: true });

    for (const block of blocks.filter((each) => each.page === page)) {
      const command = commandOf(block, folder);
      if (!command) continue;
      const ended = await run(command, { cwd: path(folder), env: { NODE: RINGSIDE[0], MAIN: RINGSIDE[1] } });
      const failure = ended.status === 0 ? undefined : `${block.place}: ${ended.stderr}`;
      expect({ failure, stdout: ended.stdout }).toEqual({ stdout: block.output ?? expect.any(String) });
    }
  },
  180_000,
);
