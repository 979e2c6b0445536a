import { conversion } from '../casts/functions.ts';
import type { FunctionTable } from '../definition.ts';
import { arithmetic } from './arithmetic.ts';
import { bitwise } from './bitwise.ts';
import { conditional } from './conditional.ts';
import { intervalMakers } from './make-interval.ts';
import { predicates } from './predicates.ts';

export const operatorFamilies: Record<string, FunctionTable> = {
  arithmetic,
  bitwise,
  predicates,
  conditional,
  conversion,
  intervals: intervalMakers,
};
