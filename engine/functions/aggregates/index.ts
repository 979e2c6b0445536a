import type { FunctionTable } from '../definition.ts';
import { aggregates } from './basic.ts';

export const aggregateFamilies: Record<string, FunctionTable> = { aggregates };
