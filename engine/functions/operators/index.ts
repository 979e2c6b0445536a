import type { FunctionTable } from '../definition.ts';
import { arithmetic } from './arithmetic.ts';
import { predicates } from './predicates.ts';
import { conditional } from './conditional.ts';

export const operatorFamilies: Record<string, FunctionTable> = { arithmetic, predicates, conditional };
