/** Reads Spark's recorded answers: its SQL test results, and the examples in its function documentation. */
import { existsSync, globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { corpus } from './corpus.ts';

export interface Case {
  sql: string;
  /** As `struct<name:type>`. */
  schema: string;
  output: string;
  /** Set when Spark fails: its condition, or '' if the error has none. */
  condition?: string;
}

export interface Suite {
  name: string;
  settings: Record<string, string>;
  cases: Case[];
}

function settingsOf(inputPath: string): Record<string, string> {
  if (!existsSync(inputPath)) return {};
  const lines = [...readFileSync(inputPath, 'utf8').matchAll(/^--SET\s+([\w.]+)\s*=\s*(.*)$/gm)];
  return Object.fromEntries(lines.map(([, key, value]) => [key, value.trim()]));
}

function parseResults(text: string): Case[] {
  return text
    .split(/^-- !query\n/m)
    .slice(1)
    .map((block) => {
      const [sql, schema, output] = block.split(/^-- !query (?:schema|output)\n/m).map((part) => part.trimEnd());
      const failed = schema === 'struct<>' && /^[\w.$]+(Exception|Error|Throwable)\b/.test(output);
      return {
        sql,
        schema,
        output,
        condition: failed ? (/"errorClass" : "(.*?)"/.exec(output)?.[1] ?? '') : undefined,
      };
    });
}

export function goldenSuites(): Suite[] {
  const root = join(corpus, 'spark-sql-tests');
  return globSync('**/*.sql.out', { cwd: join(root, 'results') })
    .sort()
    .map((file) => {
      const name = file.replace(/\.sql\.out$/, '');
      const settings = {
        ...(name.startsWith('nonansi/') && { 'spark.sql.ansi.enabled': 'false' }),
        ...(name.startsWith('timestampNTZ/') && { 'spark.sql.timestampType': 'TIMESTAMP_NTZ' }),
        ...settingsOf(join(root, 'inputs', `${name}.sql`)),
      };
      return { name, settings, cases: parseResults(readFileSync(join(root, 'results', file), 'utf8')) };
    });
}

const simpleNames = { integer: 'int', long: 'bigint', short: 'smallint', byte: 'tinyint' };

function simpleString(type): string {
  if (typeof type === 'string') return simpleNames[type] ?? type.replace(', ', ',');
  if (type.type === 'array') return `array<${simpleString(type.elementType)}>`;
  if (type.type === 'map') return `map<${simpleString(type.keyType)},${simpleString(type.valueType)}>`;
  return `struct<${(type.fields ?? []).map((field) => `${field.name}:${simpleString(field.type)}`).join(',')}>`;
}

export function exampleSuites(): Suite[] {
  const root = join(corpus, 'spark-function-examples');
  return globSync('*.json', { cwd: root })
    .sort()
    .map((file) => ({
      name: `examples/${file.replace('.json', '')}`,
      settings: {},
      cases: JSON.parse(readFileSync(join(root, file), 'utf8')).tests.map(({ input }) => ({
        sql: input.query,
        schema: simpleString(input.schema),
        output: input.result.join('\n').trimEnd(),
      })),
    }));
}
