import type { FunctionTable } from '../definition.ts';
import { diagnostics } from './diagnostics.ts';
import { digests } from './digests.ts';
import { joining } from './joining.ts';
import { letters } from './letters.ts';
import { like } from './like.ts';
import { margins } from './margins.ts';
import { regexp } from './regexp.ts';
import { searching } from './searching.ts';
import { similarity } from './similarity.ts';
import { slices } from './slices.ts';

export const textFamilies: Record<string, FunctionTable> = {
  letters,
  slices,
  margins,
  joining,
  searching,
  similarity,
  like,
  regexp,
  digests,
  diagnostics,
};
