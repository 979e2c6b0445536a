import type { FunctionTable } from '../definition.ts';
import { arrayLambdas } from './array-lambdas.ts';
import { arrays } from './arrays.ts';
import { constructors } from './constructors.ts';
import { extraction } from './extraction.ts';
import { generators } from './generators.ts';
import { mapLambdas } from './map-lambdas.ts';
import { maps } from './maps.ts';
import { reshaping } from './reshaping.ts';
import { sequence } from './sequence.ts';
import { sets } from './sets.ts';
import { sorting } from './sorting.ts';
import { structUpdates } from './struct-updates.ts';

export const collectionFamilies: Record<string, FunctionTable> = {
  collections: { ...constructors, ...extraction, ...structUpdates },
  arrays: { ...arrays, ...reshaping, ...sets, ...sorting, sequence },
  maps,
  lambdas: { ...arrayLambdas, ...mapLambdas },
  generators,
};
