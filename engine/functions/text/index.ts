import type { FunctionTable } from '../definition.ts';
import { aes } from './aes.ts';
import { charsets } from './charsets.ts';
import { diagnostics } from './diagnostics.ts';
import { digests } from './digests.ts';
import { encodings } from './encodings.ts';
import { formatting } from './formatting.ts';
import { joining } from './joining.ts';
import { letters } from './letters.ts';
import { like } from './like.ts';
import { margins } from './margins.ts';
import { regexp } from './regexp.ts';
import { searching } from './searching.ts';
import { sentences } from './sentences.ts';
import { similarity } from './similarity.ts';
import { slices } from './slices.ts';
import { urls } from './urls.ts';

export const textFamilies: Record<string, FunctionTable> = {
  letters,
  slices,
  margins,
  joining,
  searching,
  similarity,
  sentences,
  like,
  regexp,
  formatting,
  encodings,
  charsets,
  digests,
  aes,
  urls,
  diagnostics,
};
