/** Turns the kinds' schemas into the reference page. */
import { type Definition, type OpenApiSchema, openApiSchema } from './definition.ts';
import { API_VERSION } from './metadata.ts';

function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.join(' | ')} |`;
  const lines = [header, header.map(() => '---'), ...rows].map(line);
  return ['<!-- prettier-ignore -->', ...lines].join('\n');
}

function typeName(schema: OpenApiSchema): string {
  if (schema.enum) return schema.enum.map((choice) => `\`${choice}\``).join(', ');
  if (schema.items) return `list of ${typeName(schema.items)}s`;
  if (schema.additionalProperties) return `map of ${typeName(schema.additionalProperties)}s`;
  return schema.type ?? 'integer or string';
}

function fieldRows(parent: OpenApiSchema, path: string, markRequired: boolean): string[][] {
  return Object.entries(parent.properties ?? {}).flatMap(([name, schema]) => {
    const notes = [
      markRequired && parent.required?.includes(name) ? 'Required.' : undefined,
      schema.description,
      schema.default === undefined ? undefined : `Default \`${JSON.stringify(schema.default).replaceAll('"', '')}\`.`,
    ];
    const field = `${path}${name}`;
    return [
      [`\`${field}\``, typeName(schema), notes.filter(Boolean).join(' ')],
      ...fieldRows(schema.items ?? schema, schema.items ? `${field}[].` : `${field}.`, markRequired),
    ];
  });
}

function section({ kind, plural, shortNames, description, spec, status, reasons }: Definition): string[] {
  const header = ['Field', 'Type', 'Meaning'];
  return [
    `## ${kind}`,
    `${description} List them with \`kubectl get ${shortNames[0] ?? plural}\`.`,
    `### ${kind} spec`,
    table(header, fieldRows(openApiSchema(spec), '', true)),
    `### ${kind} status`,
    table(header, fieldRows(openApiSchema(status), '', false)),
    `### ${kind} reasons`,
    table(
      ['Phase', 'Reason', 'Meaning'],
      Object.entries(reasons).map(([reason, { phase, doc }]) => [phase, `\`${reason}\``, doc]),
    ),
  ];
}

export function referencePage(definitions: readonly Definition[]): string {
  const blocks = [
    '# Resources',
    `Every field of \`${API_VERSION}\`. [Running on Kubernetes](kubernetes.md) shows them in use.\n` +
      '`npm run crds` generates this page and `crds/` from `operator/api/`.',
    ...definitions.flatMap(section),
  ];
  return `${blocks.join('\n\n')}\n`;
}
