import type { FunctionTable } from '../definition.ts';
import { maths } from './maths.ts';

export const numberFamilies: Record<string, FunctionTable> = { maths };
