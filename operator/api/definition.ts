/** Turns a kind's zod schemas into its CustomResourceDefinition. */
import { z } from 'zod';

import type { Rule } from './fields.ts';
import { GROUP, VERSION } from './metadata.ts';

export interface Definition {
  readonly kind: string;
  readonly plural: string;
  readonly shortNames: readonly string[];
  readonly description: string;
  readonly spec: z.ZodType;
  readonly status: z.ZodType;
  readonly reasons: Readonly<Record<string, { phase: string; doc: string; blame?: 'infrastructure' | 'error' }>>;
  readonly columns: readonly { name: string; type: string; jsonPath: string; priority?: number }[];
}

/** The part of OpenAPI that the resources use. */
export interface OpenApiSchema {
  type?: string;
  description?: string;
  default?: unknown;
  enum?: string[];
  required?: string[];
  properties?: Record<string, OpenApiSchema>;
  items?: OpenApiSchema;
  additionalProperties?: OpenApiSchema;
  'x-kubernetes-int-or-string'?: true;
  'x-kubernetes-validations'?: Rule[];
}

export function openApiSchema(schema: z.ZodType): OpenApiSchema {
  return z.toJSONSchema(schema, {
    target: 'openapi-3.0',
    io: 'input',
    override({ jsonSchema }) {
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) {
        delete jsonSchema.maximum;
        jsonSchema.format = 'int64';
      }
      if (jsonSchema['x-kubernetes-preserve-unknown-fields']) {
        delete jsonSchema.additionalProperties;
        delete jsonSchema.properties;
      }
      // The only union that a structural schema can express.
      if (jsonSchema.anyOf) {
        delete jsonSchema.anyOf;
        Object.assign(jsonSchema, { 'x-kubernetes-int-or-string': true, maxLength: 24 });
      }
    },
  }) as OpenApiSchema;
}

export function customResourceDefinition(definition: Definition): object {
  const { kind, plural, shortNames, description, spec, status, columns } = definition;
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural}.${GROUP}` },
    spec: {
      group: GROUP,
      scope: 'Namespaced',
      names: {
        kind,
        listKind: `${kind}List`,
        plural,
        singular: kind.toLowerCase(),
        shortNames,
        categories: ['ringside'],
      },
      versions: [
        {
          name: VERSION,
          served: true,
          storage: true,
          subresources: { status: {} },
          additionalPrinterColumns: columns,
          schema: {
            openAPIV3Schema: {
              type: 'object',
              description,
              required: ['spec'],
              properties: {
                apiVersion: { type: 'string' },
                kind: { type: 'string' },
                metadata: { type: 'object' },
                spec: openApiSchema(spec),
                status: openApiSchema(status),
              },
            },
          },
        },
      ],
    },
  };
}
