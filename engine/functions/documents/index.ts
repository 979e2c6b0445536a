import type { FunctionTable } from '../definition.ts';
import { csv } from './csv.ts';
import { json } from './json.ts';
import { jsonParts } from './json-parts.ts';
import { variants } from './variant.ts';
import { variantCasts } from './variant-casts.ts';
import { variantEdits } from './variant-edits.ts';
import { variantSchemas } from './variant-schemas.ts';
import { xml } from './xml.ts';

export const documentFamilies: Record<string, FunctionTable> = {
  JSON: { ...json, ...jsonParts },
  CSV: csv,
  XML: xml,
  variants: { ...variants, ...variantCasts, ...variantEdits, ...variantSchemas },
};
