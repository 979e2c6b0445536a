import type { FunctionTable } from '../definition.ts';
import { bases } from './bases.ts';
import { hashes } from './hashes.ts';
import { maths } from './maths.ts';
import { random } from './random.ts';
import { rounding } from './rounding.ts';
import { vectors } from './vectors.ts';

export const numberFamilies: Record<string, FunctionTable> = {
  maths: { ...maths, ...rounding, ...bases },
  random,
  hashes,
  vectors,
};
