import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

import { expect, it } from '@jest/globals';

import { customResourceDefinition, type OpenApiSchema, openApiSchema } from './definition.ts';
import { jobDefinition } from './job.ts';
import { ringDefinition } from './ring.ts';

function undescribed({ properties = {} }: OpenApiSchema, path: string): string[] {
  return Object.entries(properties).flatMap(([name, field]) => [
    ...(field.description ? [] : [`${path}.${name}`]),
    ...undescribed(field.items ?? field, `${path}.${name}`),
  ]);
}

it('has crds/ and docs/resources.md up to date', () => {
  const script = fileURLToPath(new URL('generate.ts', import.meta.url));
  expect(spawnSync(process.execPath, [script, '--check'], { encoding: 'utf8' })).toMatchObject({
    status: 0,
    stderr: '',
  });
});

it.each([jobDefinition, ringDefinition])('describes every field of $kind', ({ spec, status }) => {
  expect([...undescribed(openApiSchema(spec), 'spec'), ...undescribed(openApiSchema(status), 'status')]).toEqual([]);
});

it.each([jobDefinition, ringDefinition])("fits the CRD of $kind in the annotation of kubectl's apply", (definition) => {
  expect(JSON.stringify(customResourceDefinition(definition)).length).toBeLessThan(262_144);
});
