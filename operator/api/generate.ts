/** Writes the files that are derived from the API's schemas. With `--check`, names the stale ones instead. */
import { readFile, writeFile } from 'node:fs/promises';

import { stringify } from 'yaml';

import { customResourceDefinition, type Definition } from './definition.ts';
import { jobDefinition } from './job.ts';
import { GROUP } from './metadata.ts';
import { referencePage } from './reference.ts';
import { ringDefinition } from './ring.ts';
import { scheduledJobDefinition } from './scheduled-job.ts';

function manifest(definition: Definition): string {
  const yaml = stringify(customResourceDefinition(definition), {
    aliasDuplicateObjects: false,
    lineWidth: 120,
    version: '1.1',
  });
  return `# Generated from operator/api/ by \`npm run crds\`.\n${yaml}`;
}

const definitions = [jobDefinition, scheduledJobDefinition, ringDefinition];

const files = new Map([
  ...definitions.map((definition) => [`crds/${definition.plural}.${GROUP}.yaml`, manifest(definition)] as const),
  ['docs/resources.md', referencePage(definitions)],
]);

for (const [path, text] of files) {
  const file = new URL(`../../${path}`, import.meta.url);
  if (!process.argv.includes('--check')) {
    await writeFile(file, text);
  } else if ((await readFile(file, 'utf8')) !== text) {
    console.error(`${path} is stale. Run: npm run crds`);
    process.exitCode = 1;
  }
}
